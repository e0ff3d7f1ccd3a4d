using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "readme", worker = (
    modules = [(name = "readme", esModule = embed "readme.bundle.js")],
    compatibilityDate = "2025-01-01",
  ))],
);
