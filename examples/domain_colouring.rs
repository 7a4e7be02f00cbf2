//! Draws a complex function: the hue is the value's angle, and each band doubles its size.
//!
//! `cargo run --example domain_colouring --features complex -- "(z^2 - 1) / (z^2 + i)" plot.png`

use expr_core::{Complex64, Parser};
use std::{error::Error, f64::consts::TAU, fs::File, process::ExitCode};

const PIXELS: u32 = 600;
/// The picture shows this far from the origin.
const REACH: f64 = 3.0;

fn colour(value: Complex64) -> [u8; 3] {
    if !value.is_finite() {
        return [u8::MAX; 3];
    }
    let light = 0.7 + 0.3 * value.norm().log2().rem_euclid(1.0);
    [0.0, 1.0, 2.0].map(|third| {
        (255.0 * light * (0.55 + 0.45 * (value.arg() - third * TAU / 3.0).cos())) as u8
    })
}

fn draw(text: &str, path: &str) -> Result<(), Box<dyn Error>> {
    let function = Parser::new().parameters(["z"]).parse_complex(text)?;
    let place = |pixel: u32| REACH * (f64::from(2 * pixel + 1) / f64::from(PIXELS) - 1.0);
    let point = |at: u32| Complex64::new(place(at % PIXELS), -place(at / PIXELS));
    let points: Vec<Complex64> = (0..PIXELS * PIXELS).map(point).collect();
    let mut values = points.clone();
    function.eval_batch(&[&points], &mut values)?;

    let file = File::create(path).map_err(|error| format!("{path}: {error}"))?;
    let mut picture = png::Encoder::new(file, PIXELS, PIXELS);
    picture.set_color(png::ColorType::Rgb);
    let mut writer = picture.write_header()?;
    writer.write_image_data(&values.into_iter().flat_map(colour).collect::<Vec<u8>>())?;
    Ok(writer.finish()?)
}

fn main() -> ExitCode {
    let result = match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [text, path] => draw(text, path),
        _ => Err("give a formula of `z`, and the path of the PNG file to write".into()),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
