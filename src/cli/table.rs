//! Columns of text.

#[derive(Clone, Copy)]
pub enum Align {
    Left,
    Right,
}

/// The lines of a table, headings first.
pub fn table<const N: usize>(columns: [(&str, Align); N], rows: impl IntoIterator<Item = [String; N]>) -> Vec<String> {
    let rows: Vec<_> = [columns.map(|(heading, _)| heading.to_owned())].into_iter().chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0).min(60));
    let line = |row: &[String; N]| {
        let cells = row.iter().zip(widths).zip(columns).map(|((cell, width), (_, align))| match align {
            Align::Left => format!("{cell:<width$}"),
            Align::Right => format!("{cell:>width$}"),
        });
        cells.collect::<Vec<_>>().join("  ").trim_end().to_owned()
    };
    rows.iter().map(line).collect()
}

/// Square millimetres, in the unit that suits their number.
pub fn area(square_millimetres: f64) -> String {
    match square_millimetres {
        1e5.. => format!("{:.3} m²", square_millimetres / 1e6),
        _ => format!("{square_millimetres:.1} mm²"),
    }
}
