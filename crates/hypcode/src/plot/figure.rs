//! The paper's figures: the exponents of a code in two variables, among its neighbours.

use plotters::prelude::*;

use super::{Area, COLOURS, Drawn, FONT, Key, MOST_TICKS, lines, render};
use crate::{
    code::{Code, Family},
    decode::{decoder::Decoder, paper::GeilMatsumoto},
    error::{Error, Result},
};

/// The most points along an axis that are drawn one by one.
const DOTTED_SIDE: usize = 64;

/// The most sets L that are drawn.
const SETS_SHOWN: usize = 6;

type Outline = Vec<(f64, f64)>;

/// A code's exponents, with the hyperbola of its distance, and its nearest Reed-Muller and cube codes.
///
/// A code of no family, such as a designed one, also has the hyperbolic code of its dimension.
///
/// ```
/// use hypcode::{Code, plot::Figure};
///
/// let svg = Figure::new(&Code::hyperbolic(16, 81, 2)?)?.with_sets(Some(8))?.svg()?;
/// assert!(svg.contains("RM_16(14,2)") && svg.contains("L(r=8, i=1)"));
/// # Ok::<(), hypcode::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Figure {
    code: Code,
    /// The radius, and its sets L.
    sets: Option<(usize, Vec<Code>)>,
}

impl Figure {
    /// The figure of a code in two variables.
    pub fn new(code: &Code) -> Result<Self> {
        code.require_monomial("a figure")?;
        match code.grid().variables() {
            2 => Ok(Self { code: code.clone(), sets: None }),
            m => Err(Error::unsupported(
                format!("a figure of {code}"),
                format!("it needs m = 2, and the code has m = {m}"),
            )),
        }
    }

    /// Adds the first sets L of the Geil-Matsumoto decoder at `radius`, or at its largest.
    pub fn with_sets(self, radius: Option<usize>) -> Result<Self> {
        let radius = radius.map_or_else(|| GeilMatsumoto::new(&self.code, None).map(|decoder| decoder.radius()), Ok)?;
        let mut sets =
            (0..SETS_SHOWN).map(|i| GeilMatsumoto::set(&self.code, radius, i)).collect::<Result<Vec<_>>>()?;
        sets.retain(|set| set.dimension() > 0);
        Ok(Self { sets: Some((radius, sets)), ..self })
    }

    /// The figure as an SVG document.
    pub fn svg(&self) -> Result<String> {
        let (keys, paths): (Vec<_>, Vec<_>) = self.curves().into_iter().unzip();
        render((600, 620), &keys, |area| self.draw(area, &keys, &paths))
    }

    fn sides(&self) -> (usize, usize) {
        (self.code.grid().sides()[0], self.code.grid().sides()[1])
    }

    fn curves(&self) -> Vec<(Key, Outline)> {
        let (code, (width, height)) = (&self.code, self.sides());
        let right = width as f64 - 0.5;
        let top = height as f64 - 0.5;
        let key =
            |label: String, colour: usize, dashed: bool| Key { label, colour: COLOURS[colour % COLOURS.len()], dashed };
        let mut curves: Vec<(Key, Outline)> = Vec::new();

        let d = if let Some(Family::Hyperbolic { d }) = code.family() { d } else { code.distance() };
        let across = |side: usize, other: usize, at: f64| side as f64 - d as f64 / (other as f64 - at);
        let start = across(width, height, top).max(-0.5);
        let end = across(width, height, -0.5).min(right);
        let hyperbola = (0..=400)
            .map(|step| start + (end - start) * f64::from(step) / 400.0)
            .map(|a| (a, across(height, width, a)));
        curves.push((key(format!("({width} − a₁)({height} − a₂) = {d}"), 0, false), hyperbola.collect()));

        if code.family().is_none() && code.dimension() > 0 {
            let hyperbolic = Code::hyperbolic_with(code.grid(), code.dimension());
            curves.push((
                key(format!("{hyperbolic}, size {}", hyperbolic.dimension()), 0, true),
                outline(&hyperbolic, 0.5),
            ));
        }

        let around = code.reed_muller_around();
        let lower = |s: usize| Some(Code::of_family(code.grid(), Family::ReedMuller { s: s.checked_sub(1)? }));
        let mixed = if let Some(Family::ReedMuller { s }) = around.family() { lower(s) } else { None };
        let neighbours = [
            (Some(around), "around", 1, false),
            (mixed.filter(|mixed| !mixed.is_subcode_of(code)), "intermediate", 6, false),
            (code.reed_muller_inside(), "inside", 1, true),
            (Some(code.cube_around()), "around", 2, false),
            (code.cube_inside(), "inside", 2, true),
        ];
        for (neighbour, role, colour, dashed) in neighbours {
            let Some(neighbour) = neighbour else { continue };
            let path = match neighbour.family() {
                Some(Family::ReedMuller { s }) => {
                    [(s as f64 - top).max(-0.5), (s as f64 + 0.5).min(right)].map(|a| (a, s as f64 - a)).to_vec()
                }
                _ => outline(&neighbour, 0.0),
            };
            // A Reed-Muller or cube code is its own neighbour on both sides.
            match curves.iter_mut().find(|(key, _)| key.label == format!("{neighbour}, around")) {
                Some((key, _)) => key.label += &format!(" and {role}"),
                None => curves.push((key(format!("{neighbour}, {role}"), colour, dashed), path)),
            }
        }
        if let Some((radius, sets)) = &self.sets {
            for (i, set) in sets.iter().enumerate() {
                curves.push((
                    key(format!("L(r={radius}, i={i}), size {}", set.dimension()), 3 + i % 3, i >= 3),
                    outline(set, 0.3),
                ));
            }
        }
        curves
    }

    fn draw(&self, area: &Area, keys: &[Key], paths: &[Outline]) -> Drawn {
        let (code, (width, height)) = (&self.code, self.sides());
        let mut chart = ChartBuilder::on(area)
            .caption(format!("The {} exponents of {code}", code.dimension()), (FONT, 22))
            .margin(15)
            .x_label_area_size(45)
            .y_label_area_size(55)
            .build_cartesian_2d(-0.5..width as f64 - 0.5, -0.5..height as f64 - 0.5)?;
        let whole = |value: &f64| if value.fract() == 0.0 { (value + 0.0).to_string() } else { String::new() };
        chart
            .configure_mesh()
            .disable_mesh()
            .x_desc("a₁")
            .y_desc("a₂")
            .x_labels(width.min(MOST_TICKS))
            .y_labels(height.min(MOST_TICKS))
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .label_style((FONT, 16))
            .draw()?;

        let region: Outline = outline(&code.closure(), 0.5).into_iter().chain([(-0.5, -0.5)]).collect();
        chart.draw_series([Polygon::new(region, COLOURS[0].mix(0.12))])?;
        if width.max(height) <= DOTTED_SIDE {
            let size = (110 / width.max(height)).clamp(2, 5) as u32;
            let dot = |(a, b): (usize, usize)| {
                let (size, colour) =
                    if code.has_exponent(&[a, b]) { (size, COLOURS[0]) } else { (size / 2, RGBColor(170, 170, 170)) };
                Circle::new((a as f64, b as f64), size, colour.filled())
            };
            chart.draw_series((0..width).flat_map(|a| (0..height).map(move |b| (a, b))).map(dot))?;
        }
        let pixels = |path: &Outline| path.iter().map(|point| chart.backend_coord(point)).collect();
        lines::draw(area, keys, &paths.iter().map(pixels).collect::<Vec<_>>())
    }
}

/// The staircase that passes `margin` outside the exponents of a downset code, from one axis to the other.
fn outline(code: &Code, margin: f64) -> Outline {
    let heights: Vec<usize> = code.downset().slices.iter().map(|slice| slice.size).collect();
    let mut path = Vec::new();
    let mut left = -0.5;
    let mut right = 0;
    for step in heights.chunk_by(|a, b| a == b).filter(|step| step[0] > 0) {
        right += step.len();
        let x = (right - 1) as f64 + margin;
        let y = (step[0] - 1) as f64 + margin;
        path.extend([(left, y), (x, y)]);
        left = x;
    }
    path.push((left, -0.5));
    path
}
