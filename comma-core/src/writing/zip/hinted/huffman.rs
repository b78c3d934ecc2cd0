//! Makes the codes for an alphabet, from how often each symbol occurs (RFC 1951, 3.2.2).

/// The length of each symbol's code, at most `limit`. It is 0 for a symbol that needs no code.
pub(super) fn lengths(counts: &[u32], limit: u8) -> Vec<u8> {
    let mut symbols = Vec::from_iter((0..counts.len()).filter(|&symbol| counts[symbol] > 0));
    // Some inflaters refuse a code with unused bit patterns, and one with a single symbol has some.
    for spare in [0, 1] {
        if symbols.len() < 2 && !symbols.contains(&spare) {
            symbols.push(spare);
        }
    }
    symbols.sort_by_key(|&symbol| counts[symbol]);
    let mut weights = Vec::from_iter(symbols.iter().map(|&symbol| counts[symbol].max(1)));
    let mut depths = leaf_depths(&weights);
    // Halving keeps the order and evens the weights out, in the end to a balanced tree.
    while depths.iter().any(|&depth| depth > limit) {
        for weight in &mut weights {
            *weight = weight.div_ceil(2);
        }
        depths = leaf_depths(&weights);
    }
    let mut lengths = vec![0; counts.len()];
    for (symbol, depth) in symbols.into_iter().zip(depths) {
        lengths[symbol] = depth;
    }
    lengths
}

/// The depth of each leaf in the Huffman tree of two or more weights in rising order.
fn leaf_depths(leaves: &[u32]) -> Vec<u8> {
    // The branches follow the leaves. They are made in rising order too, so the lightest node
    // without a parent is the next leaf or the next branch.
    let mut weights = leaves.to_vec();
    let mut parents = vec![0; 2 * leaves.len() - 1];
    let mut next_leaf = 0;
    let mut next_branch = leaves.len();
    for parent in leaves.len()..parents.len() {
        let mut weight = 0;
        for _ in 0..2 {
            let takes_leaf = next_leaf < leaves.len()
                && (next_branch == parent || weights[next_leaf] <= weights[next_branch]);
            let child = if takes_leaf { &mut next_leaf } else { &mut next_branch };
            weight += weights[*child];
            parents[*child] = parent;
            *child += 1;
        }
        weights.push(weight);
    }
    // The root is last, and every other node comes before its parent.
    let mut depths = vec![0; parents.len()];
    for node in (0..parents.len() - 1).rev() {
        depths[node] = depths[parents[node]] + 1;
    }
    depths.truncate(leaves.len());
    depths
}

/// The code of each symbol, with the bit that is written first as the lowest.
pub(super) fn codes(lengths: &[u8]) -> Vec<u16> {
    let mut symbols = Vec::from_iter((0..lengths.len()).filter(|&symbol| lengths[symbol] > 0));
    symbols.sort_by_key(|&symbol| lengths[symbol]);
    let mut codes = vec![0; lengths.len()];
    // Codes count up from the shortest. Here they stand at the top of 16 bits, so that a longer
    // one only takes a smaller step. The step after the last code wraps around.
    let mut next: u16 = 0;
    for symbol in symbols {
        codes[symbol] = next.reverse_bits();
        next = next.wrapping_add(1 << (16 - lengths[symbol]));
    }
    codes
}
