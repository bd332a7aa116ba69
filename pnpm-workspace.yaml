packages:
  - packages/*
  - apps/*
  - benchmarks

ignoredBuiltDependencies:
  - esbuild
