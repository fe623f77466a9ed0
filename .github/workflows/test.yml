# Runs the README's tests on all three systems, and opens the window on Windows.
name: Test

on:
  push:
  pull_request:

permissions:
  contents: read

concurrency:
  group: test-${{ github.ref }}
  cancel-in-progress: true

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      # The oldest Rust that the README names.
      - run: rustup toolchain install 1.95.0 --profile minimal --no-self-update
      - run: rustup default 1.95.0
      - run: cargo test --workspace --locked --no-fail-fast
      - if: runner.os == 'Windows' && !cancelled()
        name: Open the window, on a machine without OpenGL
        shell: pwsh
        run: |
          cargo build --workspace --locked
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          $env:PULSECONF_HOME = $env:RUNNER_TEMP
          $errors = "$env:RUNNER_TEMP/errors.txt"
          Start-Process target/debug/pulseconf.exe '--port demo' -RedirectStandardError $errors
          # The first process hands over to a second one.
          foreach ($second in 1..120) {
            Start-Sleep 1
            $window = Get-Process pulseconf -ErrorAction Ignore | Where-Object MainWindowTitle -Like 'Pulseconf*'
            if ($window) { break }
          }
          Start-Sleep 10
          # The dialog of a failed start has the same title, but its text is printed too.
          if (Get-Content $errors) { throw (Get-Content $errors -Raw) }
          if (-not $window -or $window.HasExited) { throw 'No window stayed open.' }
          if ($window.Modules.ModuleName -notcontains 'd3d12.dll') { throw 'The window does not use Direct3D 12.' }
          if (-not ($window.CloseMainWindow() -and $window.WaitForExit(30000))) { throw 'The window did not close.' }
