//! The soft decoder at its reference points, beside the figures of other decoders.
//!
//! Those are in no registry. They were timed once on a machine with a known time for libfec, and are scaled by libfec's here.

use hypcode::SoftDecoder;

use crate::{
    libfec,
    reference::{Link, POINTS},
    timing::{heading, show},
};

/// libfec's seconds for a word of `ccsds` with 16 errors, on that machine.
const LIBFEC_THERE: f64 = 36e-6;

struct Peer {
    point: (&'static str, f64),
    name: &'static str,
    lost: &'static str,
    seconds: f64,
}

const PEERS: [Peer; 10] = {
    const fn peer(point: (&'static str, f64), name: &'static str, lost: &'static str, seconds: f64) -> Peer {
        Peer { point, name, lost, seconds }
    }
    [
        peer(("rs:q=32,n=31,k=25,fcr=1", 3.5), "Adaptive belief propagation", "4.3%", 350e-6),
        peer(("rs:q=64,n=63,k=55,fcr=1", 4.0), "Adaptive belief propagation", "7.2%", 1.9e-3),
        peer(("ccsds", 5.25), "Adaptive belief propagation", "0.3%", 4.7e-3),
        peer(("rs:q=64,n=63,k=12,fcr=3", 5.18), "Franke and Taylor, 10⁴ trials", "20.5%", 73e-3),
        peer(("RM_2(3,7)", 2.75), "aicodix, list of 32", "0.33%", 67e-6),
        peer(("RM_2(2,8)", 1.75), "Dumer and Shabunov, list of 64", "0.45%", 530e-6),
        peer(("RM_2(3,8)", 1.5), "Dumer and Shabunov, list of 128", "2.3%", 1.44e-3),
        peer(("polar", 1.5), "aicodix, list of 8, on 5G's code", "8%", 113e-6),
        peer(("polar, reversed", 1.5), "The same, in its own order", "8%", 113e-6),
        peer(("Hyp_32(257,2)", 4.0), "5G's LDPC code at 1.0 dB", "0.9%", 280e-6),
    ]
};

pub fn run() {
    let columns = ["Code", "Channel", "Lost", "Past help", "Proved", "Time", "Times libfec", "Peer", "Lost", "Time"];
    heading("Soft input", &columns);
    let mut libfec = libfec::at_radius("ccsds", 2000);
    for point in POINTS {
        let decoder = SoftDecoder::new(&point.code());
        point.link.count(&decoder, 1);
        let before = libfec();
        let count = point.link.count(&decoder, point.words);
        let unit = (before + libfec()) / 2.0;
        let seconds = count.seconds / point.words as f64;
        let (link, level) = match point.link {
            Link::Bpsk(ebn0) => ("BPSK", ebn0),
            Link::Fsk(esn0) => ("FSK", esn0),
        };
        let peer = PEERS.iter().find(|peer| peer.point == (point.name, level)).map_or("| |".into(), |peer| {
            format!("{} | {} | {}", peer.name, peer.lost, show(peer.seconds * unit / LIBFEC_THERE))
        });
        let worse = if count.lost as f64 > point.rate * point.words as f64 { " **worse**" } else { "" };
        println!(
            "| {} | {link}, {level} dB | {} of {}{worse} | {} | {}% | {} | {:.1} | {peer} |",
            point.name,
            count.lost,
            point.words,
            count.past_help,
            100 * count.proved / point.words,
            show(seconds),
            seconds / unit
        );
    }
}
