//! Error-rate curves.

use plotters::prelude::*;

use super::{
    Area, COLOURS, Drawn, FONT, Key, MOST_TICKS,
    lines::{self, Pixel, near},
    render,
};
use crate::{
    channel::{Channel, Prediction, Tally},
    decode::select::SOFT,
    error::{Error, Result},
};

/// The least predicted rate that is drawn.
const LOWEST_PREDICTED: f64 = 1e-15;

/// One decoder's rates, each at an amount of noise.
#[derive(Default)]
struct Curve<'a> {
    tallies: Vec<(f64, &'a Tally)>,
    predictions: Vec<(f64, &'a Prediction)>,
}

/// Word error rates against the amount of noise, on a logarithmic axis, with their 95% intervals.
///
/// The tallies must be of one kind of channel. Where no word failed, a triangle marks the upper bound. Against Eb/N0,
/// the bit error rates stand beside them, with that of uncoded BPSK.
///
/// ```
/// use hypcode::{Channel, Code, Multistage, Progress, Simulation, plot};
///
/// let simulation = Simulation::new(vec![Box::new(Multistage::new(&Code::hyperbolic(8, 20, 2)?))], 1);
/// let mut tallies = Vec::new();
/// for error_rate in [0.05, 0.1, 0.15] {
///     tallies.extend(simulation.run(Channel::Symmetric { error_rate, erasure_rate: 0.0 }, 0..200, &Progress::new())?);
/// }
/// assert!(plot::error_rates(&tallies)?.contains("multistage"));
/// # Ok::<(), hypcode::Error>(())
/// ```
pub fn error_rates(tallies: &[Tally]) -> Result<String> {
    predicted_error_rates(tallies, &[])
}

/// [`error_rates`], where a decoder's predictions are its line, down to 1e-15. Either list may be empty.
pub fn predicted_error_rates(tallies: &[Tally], predictions: &[Prediction]) -> Result<String> {
    let tallies = Vec::from_iter(tallies.iter().filter(|tally| tally.trials > 0));
    let measured = tallies.iter().map(|it| Setting {
        code: &it.code,
        decoder: &it.decoder,
        radius: it.radius,
        channel: it.channel,
    });
    let predicted = predictions.iter().map(|it| Setting {
        code: &it.code,
        decoder: &it.decoder,
        radius: it.radius,
        channel: it.channel,
    });
    let settings = Vec::from_iter(measured.chain(predicted));
    let Some(first) = settings.first() else { return Err(Error::invalid("plot", "no trial was counted")) };
    let parameters = first.channel.parameters();
    if settings.iter().any(|setting| setting.channel.parameters()[0].0 != parameters[0].0) {
        return Err(Error::invalid("plot", "the rates are of different kinds of channel"));
    }
    // One parameter goes along the axis, and the other tells curves apart.
    let along = Channel::varying(&Vec::from_iter(settings.iter().map(|setting| setting.channel)));
    let code = Some(first.code).filter(|&code| settings.iter().all(|setting| setting.code == code));

    let mut keys = Vec::<Key>::new();
    let mut curves = Vec::<Curve>::new();
    for (number, setting) in settings.iter().enumerate() {
        let label = setting.label(code.is_none(), 1 - along);
        let index = keys.iter().position(|key| key.label == label).unwrap_or(keys.len());
        if index == keys.len() {
            keys.push(Key { label, colour: COLOURS[index % COLOURS.len()], dashed: index / COLOURS.len() % 2 == 1 });
            curves.push(Curve::default());
        }
        let level = setting.channel.level(along);
        match tallies.get(number) {
            Some(tally) => curves[index].tallies.push((level, tally)),
            None => curves[index].predictions.push((level, &predictions[number - tallies.len()])),
        }
    }
    for (key, Curve { tallies, predictions }) in keys.iter_mut().zip(&mut curves) {
        tallies.sort_by(|a, b| a.0.total_cmp(&b.0));
        predictions.sort_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, prediction)) = predictions.first() {
            key.label += if prediction.exact { ": exact word rate" } else { ": safe estimate of word rate" };
        }
    }
    let chart = |measure| Chart { measure, code, parameter: parameters[along].0 };
    if tallies.iter().all(|tally| tally.bits.is_none()) {
        return render((720, 520), &keys, |area| chart(Measure::Words).draw(area, &keys, &curves));
    }
    keys.push(Key { label: "uncoded BPSK".into(), colour: UNCODED, dashed: true });
    render((1120, 520), &keys, |area| {
        let (words, bits) = area.split_horizontally(560);
        chart(Measure::Words).draw(&words, &keys, &curves)?;
        curves.iter_mut().for_each(|curve| curve.predictions.clear());
        chart(Measure::Bits).draw(&bits, &keys, &curves)
    })
}

/// What a tally or a prediction is about.
struct Setting<'a> {
    code: &'a str,
    decoder: &'a str,
    radius: usize,
    channel: Channel,
}

impl Setting<'_> {
    /// The name of its curve. `other` is the index of the channel's number that is not along the axis.
    fn label(&self, with_code: bool, other: usize) -> String {
        let code = if with_code { format!("{}, ", self.code) } else { String::new() };
        let parameters = self.channel.parameters();
        let other = parameters.get(other).filter(|(_, value)| value.as_f64() != Some(0.0));
        let noise = other.map_or(String::new(), |(name, value)| format!(", {} {value}", name.replace('_', " ")));
        let radius = if self.decoder == SOFT { String::new() } else { format!(" (radius {})", self.radius) };
        format!("{code}{}{radius}{noise}", self.decoder)
    }
}

/// The part of a line of levels and rates that is not below `floor`, with its ends on that.
fn clipped(line: &[(f64, f64)], floor: f64) -> Vec<(f64, f64)> {
    let mut points = Vec::new();
    for (index, &(x, rate)) in line.iter().enumerate() {
        if let Some(&(x_before, before)) =
            line[..index].last().filter(|(_, before)| (*before < floor) != (rate < floor))
        {
            let log = |rate: f64| rate.max(f64::MIN_POSITIVE).ln();
            points.push((x_before + (x - x_before) * (log(floor) - log(before)) / (log(rate) - log(before)), floor));
        }
        points.extend((rate >= floor).then_some((x, rate)));
    }
    points
}

/// The letters past which a title is set smaller, so that two fit side by side.
const LONG_TITLE: usize = 48;

const UNCODED: RGBColor = RGBColor(130, 130, 130);

/// The points on the curve of uncoded BPSK.
const UNCODED_POINTS: u32 = 24;

/// The bit error rate of uncoded BPSK.
fn uncoded(ebn0: f64) -> f64 {
    libm::erfc(10_f64.powf(ebn0 / 20.0)) / 2.0
}

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Words,
    /// Wrong bits come many to a word, so these have no intervals.
    Bits,
}

struct Chart<'a> {
    measure: Measure,
    /// The code, if all curves are of one.
    code: Option<&'a str>,
    /// The number of the channel that goes along the axis.
    parameter: &'a str,
}

/// The text of the axis for a channel's number, and whether that number is a count.
fn describe(parameter: &str) -> (String, bool) {
    match parameter {
        "error_rate" => ("symbol error rate of the channel".into(), false),
        "erasure_rate" => ("symbol erasure rate of the channel".into(), false),
        "ebn0" => ("Eb/N0 in dB".into(), false),
        "burst_length" => ("symbols in each burst".into(), true),
        counted => (format!("{counted} in each word"), true),
    }
}

impl Chart<'_> {
    /// A tally's rate, if it has one above zero, and the bounds on it.
    fn rate(&self, tally: &Tally) -> (Option<f64>, Option<(f64, f64)>) {
        match self.measure {
            Measure::Words => ((tally.failures() > 0).then(|| tally.word_error_rate()), Some(tally.interval())),
            Measure::Bits => (tally.bit_error_rate().filter(|&rate| rate > 0.0), None),
        }
    }

    /// `keys` has one for each curve, and against Eb/N0 one more.
    fn draw(&self, area: &Area, keys: &[Key], curves: &[Curve]) -> Drawn {
        let what = if self.measure == Measure::Words { ["Word", "word"] } else { ["Bit", "bit"] };
        let parameter = self.parameter;
        let title = format!("{} error rate{}", what[0], self.code.map_or(String::new(), |code| format!(" of {code}")));
        let points = || curves.iter().flat_map(|curve| &curve.tallies);
        let predicted = || curves.iter().flat_map(|curve| &curve.predictions);
        let levels = points().map(|(x, _)| *x).chain(predicted().map(|(x, _)| *x));
        let (left, right) = levels.fold((f64::MAX, f64::MIN), |(left, right), x| (left.min(x), right.max(x)));
        let (noise, is_count) = describe(parameter);
        let margin = match is_count {
            _ if right > left => (right - left) / 30.0,
            true => 1.2,
            false => right.abs().max(0.01) / 10.0,
        };
        let whole_numbers = ((right + margin).floor() - (left - margin).ceil()) as usize + 1;
        let lowest = points()
            .flat_map(|(_, tally)| match self.rate(tally) {
                (_, Some((low, high))) => [low, high],
                (rate, None) => [rate.unwrap_or(0.0), uncoded(left).max(1e-9)],
            })
            .filter(|&bound| bound > 0.0)
            .chain(predicted().map(|(_, prediction)| prediction.word_error_rate.max(LOWEST_PREDICTED)))
            .fold(0.1, f64::min);
        let decades = -lowest.log10().floor();
        let mut chart = ChartBuilder::on(area)
            .caption(&title, (FONT, if title.len() > LONG_TITLE { 17 } else { 22 }))
            .margin(15)
            .margin_bottom(35)
            .x_label_area_size(50)
            .y_label_area_size(75)
            .build_cartesian_2d(left - margin..right + margin, (0.9 * 10_f64.powf(-decades)..1.8).log_scale())?;
        chart
            .configure_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(BLACK.mix(0.1))
            .x_desc(noise)
            .y_desc(format!("{} error rate after decoding", what[1]))
            .x_labels(if is_count { whole_numbers.min(MOST_TICKS) } else { MOST_TICKS })
            .x_label_formatter(&|&x| {
                if x > -1e-9 || parameter == "ebn0" {
                    format!("{}", (x * 1e9).round() / 1e9 + 0.0)
                } else {
                    String::new()
                }
            })
            .y_labels(decades as usize + 2)
            .y_label_formatter(&|rate| format!("{rate:.0e}"))
            .label_style((FONT, 16))
            .draw()?;

        let note = match points().next() {
            Some(_) => "Bars: 95% intervals.   ▼: no word failed, so an upper bound.".into(),
            None => format!("Calculated. Rates below {LOWEST_PREDICTED:e} are not drawn."),
        };
        if self.measure == Measure::Words {
            area.draw(&Text::new(note, (90, area.dim_in_pixel().1 as i32 - 24), (FONT, 14)))?;
        }

        // The chart counts its pixels from the corner of the whole picture.
        let origin = area.get_base_pixel();
        let pixel = |x: f64, rate: f64| {
            let at = chart.backend_coord(&(x, rate));
            (at.0 - origin.0, at.1 - origin.1)
        };
        let mark = |&(x, tally): &(f64, &Tally)| match self.rate(tally) {
            (Some(rate), bounds) => Some(Mark {
                at: pixel(x, rate),
                is_bound: false,
                bar: bounds.map(|(low, high)| [pixel(x, low), pixel(x, high)]),
            }),
            (None, bounds) => bounds.map(|(_, high)| Mark { at: pixel(x, high), is_bound: true, bar: None }),
        };
        let marks: Vec<Vec<Mark>> =
            curves.iter().map(|curve| curve.tallies.iter().filter_map(mark).collect()).collect();
        let path = |(curve, marks): (&Curve, &Vec<Mark>)| {
            if curve.predictions.is_empty() {
                return marks.iter().filter(|mark| !mark.is_bound).map(|mark| mark.at).collect();
            }
            let line = Vec::from_iter(curve.predictions.iter().map(|(x, prediction)| (*x, prediction.word_error_rate)));
            clipped(&line, 10_f64.powf(-decades)).into_iter().map(|(x, rate)| pixel(x, rate)).collect()
        };
        let mut paths: Vec<Vec<Pixel>> = curves.iter().zip(&marks).map(path).collect();
        // A line of one point would not show.
        for (key, path) in keys.iter().zip(&paths).filter(|(_, path)| path.len() == 1 && points().next().is_none()) {
            area.draw(&Circle::new(path[0], 3, key.colour))?;
        }
        if self.measure == Measure::Bits {
            let levels = (0..=UNCODED_POINTS).map(|step| {
                left - margin + (right - left + 2.0 * margin) * f64::from(step) / f64::from(UNCODED_POINTS)
            });
            paths.push(levels.filter(|&x| uncoded(x) >= 10_f64.powf(-decades)).map(|x| pixel(x, uncoded(x))).collect());
        }
        lines::draw(area, &keys[..paths.len()], &paths)?;
        for (index, key) in keys[..marks.len()].iter().enumerate() {
            for mark in &marks[index] {
                let hides_it = |later: &&Mark| near(mark.at).any(|pixel| pixel == later.at);
                mark.draw(area, key.colour, marks[index + 1..].iter().flatten().filter(hides_it).count() as i32)?;
            }
        }
        Ok(())
    }
}

/// One tally in the picture: a dot, with the ends of its bar if it has one, or a triangle under its upper bound.
struct Mark {
    at: Pixel,
    is_bound: bool,
    bar: Option<[Pixel; 2]>,
}

impl Mark {
    /// It is larger for each of the `layers` that will be drawn over it, so that its rim shows.
    fn draw(&self, area: &Area, colour: RGBColor, layers: i32) -> Drawn {
        let size = 3 + 2 * layers;
        if self.is_bound {
            let (x, y) = self.at;
            let corners = [(x - size - 2, y - layers), (x + size + 2, y - layers), (x, y + 2 * size + 2)];
            return area.draw(&Polygon::new(corners, colour));
        }
        if let Some(ends) = self.bar {
            area.draw(&PathElement::new(ends, colour))?;
            ends.iter().try_for_each(|&(x, y)| area.draw(&PathElement::new([(x - size, y), (x + size, y)], colour)))?;
        }
        area.draw(&Circle::new(self.at, size, colour.filled()))
    }
}
