//! Reading and writing files, mostly through the command as a user would run it.

mod advice;
#[path = "../common/folder.rs"]
mod common;
mod evidence;
mod folder;
mod forms;
mod fuzz;
mod instances;
mod layouts;
mod library;
mod limits;
mod matchings;
mod real;
mod resaved;
mod round_trip;
mod rules;
mod schemas;
mod tools;
mod workbooks;
