//! Writes a module's JavaScript bindings into `pkg`. As a dependency, wasm-bindgen's generator
//! always has the version that the module was built with.

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let module = std::env::args_os().nth(1).ok_or("give the path of the WebAssembly module")?;
    let mut bindings = wasm_bindgen_cli_support::Bindgen::new();
    Ok(bindings.input_path(module).web(true)?.typescript(true).generate("pkg")?)
}
