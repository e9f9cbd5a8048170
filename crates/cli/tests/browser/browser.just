# Test the report in headless Chromium; needs Node.js, and installs the rest
test-report: (_debian "chromium" "chromium fonts-dejavu-core")
    cargo build -p forkline-cli
    test -d target/browser/node_modules/playwright-core || npm install --no-audit --no-fund --prefix target/browser playwright-core@1
    NODE_PATH=target/browser/node_modules node --test crates/cli/tests/browser/report.test.cjs

# Check that Graphviz takes the DOT, and pdflatex the LaTeX
test-formats: (_debian "dot" "graphviz") (_debian "pdflatex" "texlive-latex-base")
    cargo build -p forkline-cli
    crates/cli/tests/browser/formats

_debian program packages:
    #!/bin/sh
    command -v {{ program }} >/dev/null && exit
    [ "$(id -u)" = 0 ] || sudo=sudo
    $sudo apt-get update -qq && $sudo apt-get install -y -qq --no-install-recommends {{ packages }}
