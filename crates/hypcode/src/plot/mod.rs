//! Figures as SVG text. Needs the feature `plot`.

mod curves;
mod figure;
mod lines;

use plotters::{coord::Shift, prelude::*};

pub use curves::{error_rates, predicted_error_rates};
pub use figure::Figure;

use crate::error::{Error, Result};

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

const FONT: &str = "sans-serif";

/// Okabe and Ito's colours, which the colour-blind can tell apart.
const COLOURS: [RGBColor; 7] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    BLACK,
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// One entry of a legend.
struct Key {
    label: String,
    colour: RGBColor,
    dashed: bool,
}

/// The most ticks on an axis. With no more than it has whole numbers, each tick is at one.
const MOST_TICKS: usize = 11;

/// A chart of this size that `draw` fills, with the legend to its right, where it hides nothing.
fn render((width, height): (u32, u32), keys: &[Key], draw: impl FnOnce(&Area) -> Drawn) -> Result<String> {
    let longest = keys.iter().map(|key| key.label.chars().count()).max().unwrap_or(0) as u32;
    let mut svg = String::new();
    let paint = |root: Area| {
        root.fill(&WHITE)?;
        let (chart, legend) = root.split_horizontally(width);
        draw(&chart)?;
        for (key, y) in keys.iter().zip((60..).step_by(24)) {
            let dashes: &[(i32, i32)] = if key.dashed { &[(0, 9), (15, 24)] } else { &[(0, 24)] };
            dashes.iter().try_for_each(|&(from, to)| {
                legend.draw(&PathElement::new([(from, y), (to, y)], key.colour.stroke_width(3)))
            })?;
            legend.draw(&Text::new(key.label.as_str(), (32, y - 6), (FONT, 16)))?;
        }
        root.present()
    };
    let size = (width + 50 + 15 * longest / 2, height.max(70 + 24 * keys.len() as u32));
    paint(SVGBackend::with_string(&mut svg, size).into_drawing_area())
        .map_err(|error| Error::invalid("plot", error.to_string()))?;
    Ok(svg)
}
