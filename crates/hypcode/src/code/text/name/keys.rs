//! The list of keys and numbers in a name.

/// A key and its value.
pub(super) type KeyValue<'a> = (&'a str, &'a str);

/// The values in a name, each under a key that is known, and that is there once.
pub(super) struct Keys<'a>(Vec<KeyValue<'a>>);

impl<'a> Keys<'a> {
    pub fn new(pairs: &[KeyValue<'a>], known: &[&str]) -> Result<Self, String> {
        let mut keys = Self(Vec::new());
        for (key, value) in pairs {
            let key = key.trim();
            if !known.contains(&key) {
                return Err(format!("the key {:?} is not one of {}", excerpt(key), known.join(", ")));
            }
            if keys.text(key).is_some() {
                return Err(format!("{key} is given twice"));
            }
            keys.0.push((key, value));
        }
        Ok(keys)
    }

    pub fn text(&self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|pair| pair.0 == key).map(|pair| pair.1)
    }

    pub fn optional(&self, key: &str) -> Result<Option<usize>, String> {
        self.text(key).map(|text| number(key, text)).transpose()
    }

    pub fn required(&self, key: &str) -> Result<usize, String> {
        self.optional(key)?.ok_or_else(|| format!("{key} is missing"))
    }
}

/// The items of `key=value,key=value`.
pub(super) fn pairs(list: &str) -> Result<Vec<KeyValue<'_>>, String> {
    let pair = |item| {
        str::split_once(item, '=').ok_or_else(|| format!("{:?} is not of the form key=value", excerpt(item.trim())))
    };
    list.split(',').filter(|item| !item.trim().is_empty()).map(pair).collect()
}

/// A whole number, in decimal or after `0x`, or one to the power of another.
pub(super) fn number(key: &str, text: &str) -> Result<usize, String> {
    let text = text.trim();
    let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
    let base = base.trim();
    let exponent = exponent.trim();
    let (base, radix) = base.strip_prefix("0x").map_or((base, 10), |digits| (digits, 16));
    let is_number = |digits: &str, radix| !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix));
    if !is_number(base, radix) || !is_number(exponent, 10) {
        let examples = if key == "modulus" { "0x11d or 285, for x^8+x^4+x^3+x^2+1" } else { "32 or 2^5" };
        return Err(format!("{key} = {:?} is not a whole number such as {examples}", excerpt(text)));
    }
    let parts = usize::from_str_radix(base, radix).ok().zip(exponent.parse().ok());
    parts
        .and_then(|(base, exponent)| base.checked_pow(exponent))
        .ok_or_else(|| format!("{key} = {} is too large", excerpt(text)))
}

pub(super) fn excerpt(text: &str) -> String {
    let mut start: String = text.chars().take(60).collect();
    if start.len() < text.len() {
        start.push('…');
    }
    start
}
