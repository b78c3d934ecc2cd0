//! What text is written into, be that a `String` or bytes.

/// A growing buffer of UTF-8.
pub(crate) trait Buffer {
    fn text(&mut self, text: &str);

    /// Appends the first `length` of these bytes, which for a `String` must be ASCII.
    fn ascii<const N: usize>(&mut self, bytes: [u8; N], length: usize);
}

impl Buffer for Vec<u8> {
    #[inline]
    fn text(&mut self, text: &str) {
        self.extend_from_slice(text.as_bytes());
    }

    #[inline(always)]
    fn ascii<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        // Copying all `N` bytes and then truncating is one store. Copying `length` bytes would call
        // `memcpy`.
        let end = self.len() + length;
        // Unlike `extend_from_slice`, this does not read the length again after the store.
        self.extend(bytes);
        self.truncate(end);
    }
}

impl Buffer for String {
    fn text(&mut self, text: &str) {
        self.push_str(text);
    }

    fn ascii<const N: usize>(&mut self, bytes: [u8; N], length: usize) {
        self.extend(bytes[..length].iter().map(|&byte| char::from(byte)));
    }
}
