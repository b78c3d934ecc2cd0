//! Writes a sitemap and an Atom feed of the same posts.
//!
//! `cargo run --example feeds [DIR]`

mod site;
#[path = "../support/mod.rs"]
mod support;

use comma_core::prelude::*;
use site::{Feed, Post};

fn main() -> support::Outcome {
    let folder = support::output_folder()?;
    let feed = site::feed()?;

    let path = folder.join("sitemap.xml");
    let summary = Export::new(&feed.posts, Post::SITEMAP).save_as(site::sitemap(), &path)?;
    support::report(&path, &summary);

    let path = folder.join("atom.xml");
    let summary = Export::new([feed], Feed::DEFAULT).save_as(site::atom(), &path)?;
    support::report(&path, &summary);
    Ok(())
}
