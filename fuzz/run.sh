#!/bin/sh
# Builds the fuzz targets, and runs each of those named, or all, for a time. It fails if any of them finds something.
#
# Usage: sh fuzz/run.sh SECONDS [TARGET...]
set -eu
seconds=$1
shift
cd "$(dirname "$0")"
targets=${*:-$(cargo fuzz list)}

# The sanitizers need a nightly compiler. Debug assertions bring overflow checks with them.
cargo fuzz build --sanitizer none --debug-assertions --codegen-units 16 --strip-dead-code
binaries=${CARGO_TARGET_DIR:-target}/$(rustc --print host-tuple)/release

# As much stack as a release build of the commands has.
ulimit -s $((96 * 1024))

status=0
for target in $targets; do
    mkdir -p "artifacts/$target"
    log=artifacts/$target.log
    # A program may take 1.5 GiB before it is stopped, and names and types pile up for as long as the process lives.
    if "$binaries/$target" "corpus/$target" -dict="corpus/$target.dict" -artifact_prefix="artifacts/$target/" \
        -max_total_time="$seconds" -max_len=4096 -timeout=25 -rss_limit_mb=3072 2>"$log"; then
        echo "$target: $(tail -n 1 "$log")"
    else
        echo "$target: a finding; see fuzz/$log"
        status=1
    fi
done
exit $status
