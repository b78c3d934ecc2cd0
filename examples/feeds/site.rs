//! A made-up site, and the XML that sitemaps.org and RFC 4287 ask for.

use chrono::{DateTime, ParseError, Utc};
use comma_core::prelude::*;

#[derive(Comma)]
pub struct Feed {
    id: &'static str,
    title: &'static str,
    updated: DateTime<Utc>,
    #[comma(key = "author.name")]
    author: &'static str,
    #[comma(expand)]
    links: Vec<Link>,
    #[comma(expand = "entry")]
    pub posts: Vec<Post>,
}

#[derive(Comma)]
struct Link {
    rel: &'static str,
    href: &'static str,
}

#[derive(Comma)]
#[comma(style = "sitemap", columns(
    url => { key = "loc" },
    updated => { key = "lastmod" },
    priority,
))]
#[comma(style = "entry", columns(
    url => { key = "id" },
    title,
    updated,
    url => { key = "link.href" },
    tags => { expand },
))]
pub struct Post {
    url: &'static str,
    title: &'static str,
    updated: DateTime<Utc>,
    priority: Option<f32>,
    tags: Vec<Tag>,
}

#[derive(Comma)]
struct Tag {
    term: &'static str,
}

pub fn sitemap() -> Xml {
    let xml = Xml::new().namespace("", "http://www.sitemaps.org/schemas/sitemap/0.9");
    xml.root("urlset").record("url").omit_empty(true)
}

/// A feed has elements of its own before its entries, so it is the one record, and the root.
pub fn atom() -> Xml {
    Xml::new()
        .nested(true)
        .rootless(true)
        .record("feed")
        .namespace("", "http://www.w3.org/2005/Atom")
        .root_attribute("xml:lang", "en")
        .item("links", "link")
        .item("posts", "entry")
        .item("posts.tags", "category")
        .unwrapped(["links", "posts", "posts.tags"])
        .attributes(["links.rel", "links.href", "posts.link.href", "posts.tags.term"])
}

pub fn feed() -> Result<Feed, ParseError> {
    let posts = vec![
        Post {
            url: "https://example.com/posts?id=2&lang=en",
            title: "Desks & lamps",
            updated: "2026-03-09T08:30:00Z".parse()?,
            priority: Some(0.8),
            tags: vec![Tag { term: "desks" }, Tag { term: "lamps" }],
        },
        Post {
            url: "https://example.com/posts?id=1&lang=en",
            title: "We are open",
            updated: "2026-03-02T12:00:00Z".parse()?,
            priority: None,
            tags: Vec::new(),
        },
    ];
    Ok(Feed {
        id: "https://example.com/",
        title: "Shop news",
        updated: posts[0].updated,
        author: "The shop",
        links: vec![Link { rel: "self", href: "https://example.com/atom.xml" }],
        posts,
    })
}
