//! The decoders of the paper "On decoding hyperbolic codes". docs/paper.md maps its sections to them.

mod coset;
mod cube;
mod geil_matsumoto;
mod pellikaan_wu;
mod supercode;

pub use coset::CosetSearch;
pub(crate) use coset::count_calls;
pub use cube::CubeDecoder;
pub use geil_matsumoto::GeilMatsumoto;
pub use pellikaan_wu::PellikaanWu;
pub use supercode::Supercode;
