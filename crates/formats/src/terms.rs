//! Sums of terms in canonical form: sorted, without repeats and without zeros.

use iqp_model::{Quadratic, Rational};

/// `(i, j, q)` for `q·x[i]·x[j]`.
pub(crate) type Product = (usize, usize, Rational);

/// The canonical form of `Σ value·key`.
pub fn merged<K: Copy + Ord>(terms: impl IntoIterator<Item = (K, Rational)>) -> Vec<(K, Rational)> {
    let mut terms: Vec<_> = terms.into_iter().collect();
    terms.sort_by_key(|term| term.0);
    terms.dedup_by(|next, kept| {
        let repeats = next.0 == kept.0;
        if repeats {
            kept.1 += &next.1;
        }
        repeats
    });
    terms.retain(|term| !term.1.is_zero());
    terms
}

/// The canonical form of a sum of products, with `i ≤ j` in each.
pub(crate) fn merged_products(products: impl IntoIterator<Item = Product>) -> Vec<Product> {
    let keyed = products.into_iter().map(|(i, j, q)| ((i.min(j), i.max(j)), q));
    merged(keyed).into_iter().map(|((i, j), q)| (i, j, q)).collect()
}

/// The same polynomial with its terms in canonical form.
pub fn canonical(f: Quadratic) -> Quadratic {
    Quadratic { linear: merged(f.linear), products: merged_products(f.products), ..f }
}
