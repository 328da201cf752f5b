# Waits in the job that the file `stop-at` counts, so that a run can be interrupted there.
if [ -f "$PARTY_BASE/stop-at" ]; then
    echo >> "$PARTY_BASE/calls"
    [ "$(wc -l < "$PARTY_BASE/calls")" -lt "$(cat "$PARTY_BASE/stop-at")" ] || sleep 9
fi
. "$PARTY_BASE/lib/gain.sh"
read -r size _
echo "[DATA] step = $1" >&2
echo "[DATA] mode = plain" >&2
echo $((size + $(gain "$1")))
