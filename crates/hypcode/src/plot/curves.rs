//! Error-rate curves.

use plotters::prelude::*;

use super::{Area, COLOURS, Drawn, FONT, Key, render};
use crate::{
    error::{Error, Result},
    simulate::Tally,
};

/// The points of one curve: the amount of noise, and what was counted there.
type Curve<'a> = Vec<(f64, &'a Tally)>;

/// Word error rates against the amount of noise, on a logarithmic axis, with their 95% intervals.
///
/// The tallies must be of one kind of channel. Where no word failed, a triangle marks the upper bound.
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
    let tallies: Vec<&Tally> = tallies.iter().filter(|tally| tally.trials > 0).collect();
    let Some(first) = tallies.first() else { return Err(Error::invalid("plot", "no trial was counted")) };
    let parameters = first.channel.parameters();
    if tallies.iter().any(|tally| tally.channel.parameters()[0].0 != parameters[0].0) {
        return Err(Error::invalid("plot", "the tallies are of different kinds of channel"));
    }
    // The first parameter that varies goes along the axis, and the other tells curves apart.
    let varies = |index: usize| tallies.iter().any(|tally| tally.channel.parameters()[index] != parameters[index]);
    let along = usize::from(!varies(0) && (varies(1) || parameters[0].1.as_f64() == Some(0.0)));
    let one_code = tallies.iter().all(|tally| tally.code == first.code);

    let (mut keys, mut curves) = (Vec::<Key>::new(), Vec::<Curve>::new());
    for &tally in &tallies {
        let parameters = tally.channel.parameters();
        let (name, value) = &parameters[1 - along];
        let code = if one_code { String::new() } else { format!("{}, ", tally.code) };
        let noise =
            if value.as_f64() == Some(0.0) { String::new() } else { format!(", {} {value}", name.replace('_', " ")) };
        let label = format!("{code}{} (radius {}){noise}", tally.decoder, tally.radius);
        let index = keys.iter().position(|key| key.label == label).unwrap_or(keys.len());
        if index == keys.len() {
            keys.push(Key { label, colour: COLOURS[index % COLOURS.len()], dashed: index / COLOURS.len() % 2 == 1 });
            curves.push(Vec::new());
        }
        curves[index].push((parameters[along].1.as_f64().unwrap_or(0.0), tally));
    }
    curves.iter_mut().for_each(|curve| curve.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let title = if one_code { format!("Word error rate of {}", first.code) } else { "Word error rate".to_string() };
    render((720, 500), &keys, |area| draw(area, &title, &parameters[along].0.replace('_', " "), &keys, &curves))
}

fn draw(area: &Area, title: &str, noise: &str, keys: &[Key], curves: &[Curve]) -> Drawn {
    let points = || curves.iter().flatten();
    let (left, right) = points().fold((f64::MAX, f64::MIN), |(left, right), (x, _)| (left.min(*x), right.max(*x)));
    let margin = if right > left { (right - left) / 30.0 } else { right.max(0.01) / 10.0 };
    let lowest = points()
        .flat_map(|(_, tally)| <[f64; 2]>::from(tally.interval()))
        .filter(|&bound| bound > 0.0)
        .fold(0.1, f64::min);
    let decades = -lowest.log10().floor();
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 22))
        .margin(15)
        .x_label_area_size(50)
        .y_label_area_size(65)
        .build_cartesian_2d(left - margin..right + margin, (10_f64.powf(-decades)..1.3).log_scale())?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .x_desc(format!("{noise}      (bars: 95% intervals;  ▼ no failure seen, so an upper bound)"))
        .x_label_formatter(&|x| format!("{}", (x * 1e9).round() / 1e9 + 0.0))
        .y_labels(decades as usize + 2)
        .y_label_formatter(&|rate| format!("{rate:.0e}"))
        .label_style((FONT, 16))
        .draw()?;

    for (index, (key, curve)) in keys.iter().zip(curves).enumerate() {
        // Bounds often coincide, so each curve's triangle fits inside the last one's.
        let size = 12 - 2 * (index % 5) as i32;
        let (seen, unseen): (Curve, Curve) = curve.iter().partition(|(_, tally)| tally.failures() > 0);
        let line = seen.iter().map(|(x, tally)| (*x, tally.word_error_rate()));
        if key.dashed {
            chart.draw_series(DashedLineSeries::new(line, 9, 6, key.colour.stroke_width(2)))?;
        } else {
            chart.draw_series(LineSeries::new(line, key.colour.stroke_width(2)))?;
        }
        let bar = |(x, tally): &(f64, &Tally)| {
            ErrorBar::new_vertical(
                *x,
                tally.interval().0,
                tally.word_error_rate(),
                tally.interval().1,
                key.colour.filled(),
                6,
            )
        };
        let bound = |(x, tally): &(f64, &Tally)| {
            EmptyElement::at((*x, tally.interval().1))
                + Polygon::new([(-size * 2 / 3, 0), (size * 2 / 3, 0), (0, size)], key.colour)
        };
        chart.draw_series(seen.iter().map(bar))?;
        chart.draw_series(unseen.iter().map(bound))?;
    }
    Ok(())
}
