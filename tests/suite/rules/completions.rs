use super::Order;
use expr_core::Parser;

/// The text after the best offer at `¦` is taken.
fn completed(marked: &str) -> String {
    let (cursor, mut text) = (marked.find('¦').unwrap(), marked.replace('¦', ""));
    let offers = Parser::new().complete_rule::<Order>(&text, cursor);
    offers.first().map_or_else(String::new, |best| {
        text.replace_range(best.span(), best.text());
        text
    })
}

#[test]
fn fields_variants_and_functions() {
    assert_eq!(completed("tot¦ > 5"), "total > 5");
    assert_eq!(completed("items[0].pr¦"), "items[0].price");
    assert_eq!(completed("sum(i.¦ for i in items"), "sum(i.sku for i in items");
    assert_eq!(completed("first = items[0]; first.ta¦"), "first = items[0]; first.taxed");
    assert_eq!(completed("country.sta¦"), "country.starts_with");
    assert_eq!(completed("tier == 'G¦'"), "tier == 'Gold'");
    assert_eq!(completed("tier in ['Gold', 'to¦"), "tier in ['Gold', 'top tier");
    assert_eq!(completed("country == 'to¦'"), "");
    assert_eq!(completed("diff¦"), "");
}
