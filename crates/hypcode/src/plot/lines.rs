//! Drawing curves so that none hides another.

use std::collections::HashSet;

use plotters::prelude::*;

use super::{Area, Drawn, Key};

/// A place in the picture.
pub(super) type Pixel = (i32, i32);

/// The width of a curve, and how much wider its band is for each curve that lies on it.
const WIDTH: u32 = 2;
const BAND: u32 = 4;

/// Curves that share fewer pixels than this only cross.
const SHORTEST_OVERLAP: usize = 14;

/// Draws the paths in order. Where later ones will cover one, it first gets a pale band that shows on both sides.
pub(super) fn draw(area: &Area, keys: &[Key], paths: &[Vec<Pixel>]) -> Drawn {
    let trails: Vec<Vec<Pixel>> = paths.iter().map(|path| trail(path)).collect();
    let covered: Vec<HashSet<Pixel>> =
        trails.iter().map(|trail| trail.iter().flat_map(|&at| near(at)).collect()).collect();
    for (index, (key, trail)) in keys.iter().zip(&trails).enumerate() {
        let layers = |pixel: &Pixel| covered[index + 1..].iter().filter(|later| later.contains(pixel)).count() as u32;
        for stretch in trail.chunk_by(|a, b| layers(a) == layers(b)) {
            if layers(&stretch[0]) > 0 && stretch.len() >= SHORTEST_OVERLAP {
                // The ends, and the path's own corners between them.
                let corners = stretch.iter().filter(|pixel| paths[index].contains(pixel));
                let band: Vec<Pixel> = stretch[..1].iter().chain(corners).chain(stretch.last()).copied().collect();
                let style = key.colour.mix(0.45).stroke_width(WIDTH + BAND * layers(&stretch[0]));
                area.draw(&PathElement::new(band, style))?;
            }
        }
    }
    for (key, path) in keys.iter().zip(paths) {
        let style = key.colour.stroke_width(WIDTH);
        match key.dashed {
            true => area.draw(&plotters::element::DashedPathElement::new(path.clone(), 9, 6, style))?,
            false => area.draw(&PathElement::new(path.clone(), style))?,
        }
    }
    Ok(())
}

/// A pixel and its eight neighbours.
pub(super) fn near((x, y): Pixel) -> impl Iterator<Item = Pixel> {
    (x - 1..=x + 1).flat_map(move |x| (y - 1..=y + 1).map(move |y| (x, y)))
}

/// The pixels along a path.
fn trail(path: &[Pixel]) -> Vec<Pixel> {
    let segment = |ends: &[Pixel]| {
        let ((x, y), (dx, dy)) = (ends[0], (ends[1].0 - ends[0].0, ends[1].1 - ends[0].1));
        let steps = dx.abs().max(dy.abs());
        (0..steps).map(move |step| (x + dx * step / steps, y + dy * step / steps))
    };
    path.windows(2).flat_map(segment).chain(path.last().copied()).collect()
}
