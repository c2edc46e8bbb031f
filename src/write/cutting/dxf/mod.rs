//! DXF: flat entities in model space, in the order of cutting.

mod catalogue;
mod entities;
mod frame;
pub mod garment;
mod groups;
mod hatch;
mod notch;
mod piece_block;
mod spline;

use super::plan::CutPlan;
use catalogue::Catalogue;
use groups::GroupWriter;

pub fn render(plan: &CutPlan) -> Vec<u8> {
    // Entities come first, because the tables list what they turn out to need.
    let (mut groups, mut catalogue) = (GroupWriter::new(plan.dialect), Catalogue::new(plan.dialect));
    groups.section("ENTITIES", |groups| entities::write(groups, &mut catalogue, plan));
    let entities = std::mem::take(&mut groups.out);
    if !groups.is_r12() {
        groups.section("CLASSES", frame::classes);
    }
    groups.section("TABLES", |groups| frame::tables(groups, &catalogue, plan.bounds));
    groups.section("BLOCKS", frame::blocks);
    groups.out += &entities;
    if !groups.is_r12() {
        groups.section("OBJECTS", frame::objects);
    }
    groups.put(0, "EOF");
    let body = std::mem::take(&mut groups.out);
    groups.section("HEADER", |groups| frame::header(groups, body.is_ascii(), plan.bounds));
    (groups.out + &body).into_bytes()
}
