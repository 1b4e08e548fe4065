//! Integer least squares: the integer point `x` that brings `Bx` closest to a target.
//!
//! Run it with `cargo run --example least_squares`.

use iqp::{Error, Expression, Model, Verdict};

const BASIS: [[i64; 3]; 3] = [[201, 37, -45], [1648, 297, -360], [-15, 4, 88]];
const TARGET: [i64; 3] = [1_000_003, 8_200_000, -77_777];

fn main() -> Result<(), Error> {
    let mut model = Model::new();
    let x = [model.add_variable("u", ..)?, model.add_variable("v", ..)?, model.add_variable("w", ..)?];
    let residuals = BASIS
        .iter()
        .zip(TARGET)
        .map(|(row, t)| row.iter().zip(x).map(|(&b, x)| b * x).sum::<Expression>() - t);
    model.minimize(residuals.map(|r| &r * &r).sum::<Expression>())?;

    if let Verdict::Optimal(closest) = model.solve()?.verdict {
        println!("squared distance {}", closest.objective());
        for variable in x {
            println!("{} = {}", model.name(variable)?, closest.value(variable)?);
        }
    }
    Ok(())
}
