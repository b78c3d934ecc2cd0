//! Puts a link's URL in a form that Excel accepts. One bad target makes it repair the whole file.

use std::net::Ipv6Addr;
use std::ops::Range;

use crate::base::text::{utf16_len, xml_forbids};

const MAX_UNITS: usize = 2079;
/// These schemes are followed by a number or an address, and no host.
const CONTACT_SCHEMES: [&str; 5] = ["tel", "sms", "callto", "sip", "geo"];

/// A legal URI, or `#` and a place in the workbook. It is `None` if `url` can be made neither.
pub(crate) fn link_target(url: &str) -> Option<String> {
    let target = match url.strip_prefix('#') {
        Some(place) if place.is_empty() || place.contains(xml_forbids) => return None,
        Some(_) => url.to_owned(),
        None => percent_encoded(&external(url)?),
    };
    if utf16_len(&target) > MAX_UNITS {
        return None;
    }
    Some(target)
}

/// The URL that leads out of the workbook, in which a Windows path has become a `file:` URL.
fn external(url: &str) -> Option<String> {
    let path = url.replace('\\', "/");
    if url.starts_with(r"\\") {
        let shared = format!("file:{}", escaped_path(&path));
        is_reachable(&shared).then_some(shared)
    } else if starts_with_drive(&path) {
        Some(format!("file:///{}", escaped_path(&path)))
    } else if has_scheme(&path) {
        is_reachable(url).then(|| url.to_owned())
    } else {
        is_path(&path).then_some(path)
    }
}

/// In a Windows path, these signs are part of a name.
fn escaped_path(path: &str) -> String {
    path.replace('%', "%25").replace('#', "%23")
}

/// Whether the path starts like `C:/`.
pub(crate) fn starts_with_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':', b'/', ..] if letter.is_ascii_alphabetic())
}

/// Whether a colon comes before the path, so that the URL is not relative to the workbook.
pub(crate) fn has_scheme(url: &str) -> bool {
    before(url, &['/', '?', '#']).contains(':')
}

/// Whether text without a scheme names a file, by a folder or an extension.
fn is_path(text: &str) -> bool {
    let path = before(text, &['?', '#']);
    if let Some(rest) = path.strip_prefix("//") {
        return is_authority(before(rest, &['/']));
    }
    // These are a web site and a mailbox that lack their scheme.
    if path.starts_with("www.") || before(path, &['/']).contains('@') {
        return false;
    }
    path.contains('/') || path.rsplit_once('.').is_some_and(|(_, extension)| is_label(extension))
}

/// Whether the URL has a scheme, and names a host, a local file, a mailbox or a contact.
fn is_reachable(url: &str) -> bool {
    let Some((scheme, rest)) = url.split_once(':') else { return false };
    if !is_scheme(scheme) {
        return false;
    }
    match rest.strip_prefix("//") {
        Some(path) if scheme == "file" && path.starts_with('/') => true,
        Some(rest) => is_authority(before(rest, &['/', '?', '#'])),
        None if scheme == "mailto" => is_authority(before(rest, &['?'])),
        None => CONTACT_SCHEMES.contains(&scheme) && !rest.is_empty(),
    }
}

/// The start of `text`, up to the first of `ends`.
fn before<'t>(text: &'t str, ends: &[char]) -> &'t str {
    &text[..text.find(ends).unwrap_or(text.len())]
}

fn is_scheme(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c))
}

/// Whether `text` is `user@host:port`, of which the host is enough.
fn is_authority(text: &str) -> bool {
    let after_user = text.split_once('@').map_or(text, |(_, rest)| rest);
    match after_user.rsplit_once(':') {
        // A colon before a closing bracket is part of an IPv6 address.
        Some((host, port)) if !port.ends_with(']') => is_host(host) && port.parse::<u16>().is_ok(),
        _ => is_host(after_user),
    }
}

fn is_host(text: &str) -> bool {
    if let Some(address) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
        return address.parse::<Ipv6Addr>().is_ok();
    }
    let name = text.strip_suffix('.').unwrap_or(text);
    name.split('.').all(is_label)
}

fn is_label(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
}

/// The URL with `%XX` for each byte of a character that cannot stand where it does.
fn percent_encoded(url: &str) -> String {
    let host = host_position(url);
    let first_hash = url.find('#');
    let mut target = String::new();
    for (at, character) in url.char_indices() {
        let is_legal = match character {
            '%' => starts_with_hex_pair(&url[at + 1..]),
            '#' => first_hash == Some(at),
            // Brackets are legal only around an IPv6 address.
            '[' | ']' => host.contains(&at),
            ' ' | '"' | '<' | '>' | '\\' | '^' | '`' | '{' | '|' | '}' => false,
            _ => !character.is_control() && !xml_forbids(character),
        };
        if is_legal {
            target.push(character);
        } else {
            for byte in character.encode_utf8(&mut [0; 4]).bytes() {
                target += &format!("%{byte:02X}");
            }
        }
    }
    target
}

/// Which bytes of the URL are its host and port. A mailbox or a path has none.
fn host_position(url: &str) -> Range<usize> {
    let slashes = before(url, &['/', '?', '#']).len();
    let follows_scheme = slashes == 0 || url[..slashes].ends_with(':');
    if !follows_scheme || !url[slashes..].starts_with("//") {
        return 0..0;
    }
    let start = slashes + 2;
    let authority = before(&url[start..], &['/', '?', '#']);
    let user_length = authority.find('@').unwrap_or(0);
    start + user_length..start + authority.len()
}

fn starts_with_hex_pair(text: &str) -> bool {
    text.get(..2).is_some_and(|pair| pair.bytes().all(|byte| byte.is_ascii_hexdigit()))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn a_legal_target_stays_as_it_is() {
        for url in [
            "https://example.com/a%20b?c=d#e",
            "http://user@example.com.:8080",
            "http://[2001:db8::1]:80/",
            "https://bücher.example/ü",
            "file:///C:/report.xlsx",
            "mailto:ada@example.com?subject=Hi",
            "#'North East'!A1",
        ] {
            assert_eq!(link_target(url).as_deref(), Some(url));
        }
    }

    #[test]
    fn stray_characters_are_encoded() {
        for (url, target) in [
            ("https://example.com/a b|c", "https://example.com/a%20b%7Cc"),
            ("a//[1].pdf", "a//%5B1%5D.pdf"),
            (r"C:\100%\#1.pdf", "file:///C:/100%25/%231.pdf"),
            ("https://example.com/100%", "https://example.com/100%25"),
            ("https://example.com/#a#b", "https://example.com/#a%23b"),
            ("https://example.com/?a[0]", "https://example.com/?a%5B0%5D"),
            ("https://[me]@example.com/", "https://%5Bme%5D@example.com/"),
            ("https://example.com/\u{ffff}", "https://example.com/%EF%BF%BF"),
        ] {
            assert_eq!(link_target(url).as_deref(), Some(target));
        }
    }

    #[test]
    fn what_leads_nowhere_is_no_target() {
        for url in [
            "",
            "#",
            "#\0",
            "1http://example.com",
            "https://",
            "https://exa mple.com",
            "https://example..com",
            "https://example.com:65536",
            "https://[zz]/",
            "mailto:",
            "tel:",
            "javascript:alert(1)",
            "no link",
            "www.example.com",
            "ada@example.com",
            r"\\",
        ] {
            assert_eq!(link_target(url), None, "{url:?}");
        }
    }

    #[test]
    fn the_length_is_limited_after_encoding() {
        let longest = format!("{:a<2079}", "https://example.com/");
        assert!(link_target(&longest).is_some());
        assert_eq!(link_target(&longest.replacen("/a", "/ ", 1)), None);
    }

    proptest! {
        #![proptest_config(crate::base::property::seeded(256))]

        #[test]
        fn a_target_needs_no_more_encoding(path in "[a1%#/?@ü<\n \\[\\]]{0,20}") {
            let target = link_target(&format!("https://example.com/{path}")).unwrap();
            prop_assert!(!target.contains([' ', '<', '\n', '[', ']']));
            prop_assert_eq!(link_target(&target), Some(target));
        }
    }
}
