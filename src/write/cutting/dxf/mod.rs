//! DXF in millimetres: flat entities in model space, in the order of cutting.

mod entities;
mod frame;
mod groups;

use super::plan::Plan;
use groups::Groups;

pub fn render(plan: &Plan) -> Vec<u8> {
    let mut body = Groups::new();
    body.section("TABLES", |groups| frame::tables(groups, plan));
    body.section("BLOCKS", frame::blocks);
    body.section("ENTITIES", |groups| entities::write(groups, plan));
    body.section("OBJECTS", frame::objects);
    body.put(0, "EOF");
    // R2004 is the first release with true colours, and R2007 the first in UTF-8.
    let release = if body.out.is_ascii() { "AC1018" } else { "AC1021" };
    let mut file = Groups::new();
    file.section("HEADER", |groups| frame::header(groups, release, plan.bounds, body.new_handle()));
    (file.out + &body.out).into_bytes()
}
