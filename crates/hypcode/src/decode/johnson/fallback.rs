//! The Johnson decoder, with one of known work behind it.

use crate::{
    code::Code,
    decode::decoder::{Decoder, Decoding, Received, Status},
    error::Result,
    work::{Progress, Work},
};

/// Asks `second`, whose work is known to be within the budget, about the words whose list `first` leaves incomplete.
///
/// The Johnson decoder is nearly always the faster, but promises nothing about its work.
#[derive(Debug)]
pub(crate) struct Fallback {
    pub first: Box<dyn Decoder>,
    pub second: Box<dyn Decoder>,
}

impl Decoder for Fallback {
    fn name(&self) -> &str {
        self.first.name()
    }

    fn code(&self) -> &Code {
        self.first.code()
    }

    fn radius(&self) -> usize {
        self.first.radius()
    }

    fn work(&self) -> Work {
        self.first.work().plus(self.second.work())
    }

    fn takes_erasures(&self) -> bool {
        self.first.takes_erasures()
    }

    fn takes_confidences(&self) -> bool {
        self.first.takes_confidences()
    }

    fn decode_with_progress(&self, received: Received<'_>, progress: &Progress) -> Result<Decoding> {
        let decoding = self.first.decode_with_progress(received, progress)?;
        if decoding.status != Status::Incomplete || received.check_for(&*self.second).is_err() {
            return Ok(decoding);
        }
        let whole = self.second.decode_with_progress(received, progress)?;
        Ok(Decoding { radius: decoding.radius, complete_to: decoding.radius, ..whole })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::{johnson::Johnson, paper::PellikaanWu};

    #[test]
    fn the_second_decoder_completes_the_list_unless_it_cannot_take_the_word() {
        let code = Code::reed_solomon(7, 1).unwrap();
        let first = Box::new(Johnson::new(&code, Some(4)).with_budget(Work::operations(1.0)));
        let decoder = Fallback { first, second: Box::new(PellikaanWu::new(&code, Some(4)).unwrap()) };
        let word = Received::new(&[0, 0, 0, 0, 1, 1, 1]);
        let whole = decoder.decode(word).unwrap();
        assert_eq!((whole.status, whole.candidates.len(), whole.complete_to), (Status::Decoded, 2, Some(4)));
        assert_eq!(decoder.decode(word.with_erasures(&[0])).unwrap().status, Status::Incomplete);
    }
}
