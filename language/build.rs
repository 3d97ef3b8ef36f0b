fn main() {
    // The catalogs are embedded, and Cargo does not see a file that is added.
    println!("cargo::rerun-if-changed=locales");
}
