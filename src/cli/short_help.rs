//! What `hornero nest -h` shows, so that it fits one screen. `--help` shows every flag.

use clap::{Arg, Command};

/// By their ids, with words that fit one line of 100 columns.
const SHOWN: [(&str, &str); 17] = [
    ("inputs", "Drawings, cut lists, folders or a job file; FILE:4 takes one four times"),
    ("watch", "Show the layout live in a browser"),
    ("roll", "A roll of this width: 1500, 150cm, 60in"),
    ("sheet", "Rectangular sheets: 600x400"),
    ("material", "Hides or remnants, from drawings or photos"),
    ("spacing", "The least gap between pieces [default: 0]"),
    ("margin", "The least gap to an edge [default: 0]"),
    ("rotations", "0,180 or MIN:MAX:STEP [default: any]"),
    ("mirror", "Mirror images"),
    ("fill", "Add copies for as long as they fit"),
    ("kerf", "The width of the cut"),
    ("output", ".dxf .svg .plt .json .png .html and more (repeats)"),
    ("labels", "Name each piece"),
    ("time", "How long the command may take [default: 10s]"),
    ("unit", "The files' unit, whatever they state"),
    ("cut", "Cut only this layer or colour"),
    ("sizes", "Garment DXF: S=1,M=2,L=1"),
];

const AFTER: &str = "\
Examples (--help has more, and every flag):
  hornero nest shirt.svg --roll 150cm --rotations 0,180 -o marker.plt -o marker.png
  hornero nest gear.dxf:4 list.csv --sheet 600x400 --spacing 2 -o cut.dxf";

pub fn shortened(command: Command) -> Command {
    let examples = command.get_after_help().cloned().unwrap_or_default();
    command.after_long_help(examples).after_help(AFTER).mut_args(shortened_flag)
}

fn shortened_flag(flag: Arg) -> Arg {
    let Some(&(_, words)) = SHOWN.iter().find(|(id, _)| flag.get_id() == id) else { return flag.hide_short_help(true) };
    let whole = flag.get_long_help().or(flag.get_help()).cloned().unwrap_or_default();
    flag.long_help(whole).help(words).hide_short_help(false)
}
