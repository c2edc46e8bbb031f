#!/usr/bin/env bash
# A script written against release 1a4e20b, which uses every subcommand, flag, JSON key and exit status that it had.
# Never edit it: a change that breaks it breaks users' scripts too. That release wrote the files in files/saved.
#
# Usage: script.sh PATH-OF-HORNERO. It needs jq.
# shellcheck disable=SC2016
set -euo pipefail

program=$(realpath "$1")
work=$(mktemp -d)
trap 'jobs -p | xargs -r kill -KILL; rm -rf "$work"' EXIT
cp -R "$(dirname "${BASH_SOURCE[0]}")/files/." "$work"
cd "$work"

passed=0
fail() {
    printf 'broken promise: %s\nafter: hornero %s\n' "$1" "$last" >&2
    grep --no-filename --devices=skip '' out err >&2
    exit 1
}

# run STATUS WORDS...: leaves what hornero printed in `out` and `err`.
run() {
    local wanted=$1 status=0
    shift
    last=$*
    "$program" "$@" >out 2>err || status=$?
    ((status == wanted)) || fail "exit status $wanted, not $status"
    passed=$((passed + 1))
}

# holds FILTER [FILE]: the JSON printed, or that in the file, satisfies a jq filter.
holds() {
    local helpers='def near($x): (. - $x | fabs) <= 0.001 * $x;
        def typed($type; $keys): . as $it | all($keys | splits(" "); . as $key | $it | has($key) and (.[$key] | type == $type));
        def figures: typed("number"; "placed wanted sheets length density used_density") and has("cost");
        def placements: [.sheets[].placements[]];'
    jq --exit-status "$helpers $1" "${2:-out}" >/dev/null || fail "$1"
}

wrote() {
    local name
    for name in "$@"; do [[ -s $name ]] || fail "$name is written"; done
}

has() { grep -q -- "$1" "$2" || fail "$2 has $1"; }
is_empty() { [[ ! -s $1 ]] || fail "$1 is empty"; }

quick=(--time 0 --threads 1 --backend cpu --json)

# Help, completions, man pages and devices.
for flag in --version -V --help -h help; do
    run 0 "$flag"
    has hornero out
done
for subcommand in nest inspect check export compare bench devices completions man; do
    for flag in --help -h; do run 0 "$subcommand" "$flag"; done
done
for shell in bash zsh fish elvish powershell; do
    run 0 completions "$shell"
    has inspect out
done
run 0 man
has '^.TH' out
mkdir pages
run 0 man --folder pages
wrote pages/hornero.1 pages/hornero-nest.1
run 0 devices --json
holds '.cpu_threads >= 1 and all(.adapters[];
    typed("number"; "index") and typed("string"; "name api kind driver") and typed("boolean"; "software"))'
adapters=$(jq '.adapters | length' out)

# nest: the summary, and every format that is written.
outputs=(a.json a.svg a.dxf a.plt a.hpgl a.hpg a.hp a.png a.html a.htm a.csv a.sparrow.json)
run 0 nest list.csv --roll 30cm --spacing 2mm --margin 0.1in --labels --sheet-outline "${quick[@]}" \
    "${outputs[@]/#/--output=}"
holds 'figures and .placed == 8 and .wanted == 8 and .sheets == 1 and .cost == null and .unplaced == []
    and (.density * .length * 3 | near(43687.5)) and typed("number"; "seconds seed") and typed("string"; "backend")
    and .stopped == false and .warnings == [] and has("remnant") and (.written | length == 12 and .[0] == "a.json")'
wrote "${outputs[@]}"
has LABEL a.dxf
has SHEET a.dxf
has '^sheet,stock,piece,name,mirrored,angle,x,y' a.csv
holds '.format == "hornero-layout" and .version == 1 and .spacing == 2 and .margin == 2.54 and .roll_width == 300
    and .use_holes and .unplaced == [] and (.run | typed("number"; "seconds seed") and has("backend") and has("history"))
    and all(.pieces[]; typed("string"; "id name") and typed("array"; "outline holes") and has("quantity"))
    and all(.sheets[]; has("stock") and typed("array"; "outline holes"))
    and all(placements[]; typed("string"; "piece") and typed("boolean"; "mirrored") and typed("number"; "angle x y"))' a.json
holds '.strip_height > 0 and (.items | length > 0) and (.solution | typed("number"; "density strip_width run_time_sec"))
    and (.solution.layout.placed_items | length == 8 and all(has("item_id") and (.transformation.translation | length == 2)))' \
    a.sparrow.json

# nest: stock.
run 0 nest frame.svg:2 --sheet 40x30cm:3@6.50 100x100 -o b.dxf --remnant rest.json "${quick[@]}"
holds '.sheets == 2 and .cost == 13 and .used_density > .density and (.remnant | typed("number"; "area length width"))
    and .written == ["b-1.dxf", "b-2.dxf", "rest.json"]'
for material in rest.json saved/remnant.json saved/remnant.svg saved/remnant.dxf hide.svg; do
    run 0 nest washer.svg --material "$material:2@4" "${quick[@]}"
    holds '.placed == 1 and .cost == 4'
done
run 0 nest washer.svg --material photo.png --scale hide=48cm "${quick[@]}"
run 0 nest instance.json "${quick[@]}"
holds '.placed == 4'
mkdir parts
cp washer.svg bracket.dxf parts
run 0 nest parts:2 --roll 1ft "${quick[@]}"
holds '.placed == 4'

# nest: rules.
run 0 nest bracket.dxf:2 --roll 0.3m --mirror pair --rotations 90:270:180 -o c.json "${quick[@]}"
holds 'placements | length == 4 and (map(select(.mirrored)) | length == 2) and all(.angle == 90 or .angle == 270)' c.json
run 0 nest frame.svg washer.svg --roll 400 --no-holes --rotations any -o c.json "${quick[@]}"
holds '.use_holes == false' c.json
run 0 nest washer.svg --sheet 50x50:1 --fill "${quick[@]}"
holds '.wanted == 1 and .placed >= 4'
run 0 nest washer.svg --sheet 50x50:1 --fill=false --no-holes=false --labels=false --sheet-outline=false "${quick[@]}"
holds '.placed == 1'

# nest: the search and construction.
for name in d e; do
    run 0 nest instance.json --iterations 5 --seed 7 --threads 1 --backend cpu -o "$name.json" --json
    holds '.seed == 7'
done
[[ $(jq .sheets d.json) == "$(jq .sheets e.json)" ]] || fail "a seed fixes the layout"
for choice in --candidates={raster,raster-bounding,bounding-box} --metric={auto,proximal,length,gravity} \
    --order={area,length,hull,box,quality,priority} --mirror={never,no,may-flip,may} --cell=0.5mm; do
    run 0 nest instance.json "$choice" "${quick[@]}"
done
run 0 nest instance.json --time 200ms --backend auto --watch --quiet
is_empty out
has 'http://127.0.0.1:' err
run 0 nest instance.json --time 0 --watch=0 -q
run $((adapters > 0 ? 0 : 2)) nest instance.json --time 0 --backend gpu --adapter 0

# nest: job files, resuming and locking.
run 0 nest every-key.toml --json
holds '.placed == 10 and .seed == 7 and .written == ["every-key.json", "every-key.plt", "every-key.svg"]'
run 0 nest resume.toml -o f.json --json
holds 'placements | length == 9 and (map(select(.locked)) | length == 8)' f.json
run 0 nest --resume saved/roll.json --lock='bra*' -o f.json "${quick[@]}"
holds 'placements | map(select(.locked).piece) == ["bracket", "bracket", "bracket", "bracket"]' f.json
run 0 nest washer.svg --resume saved/locked.json --lock -o f.json "${quick[@]}"
run 0 nest --resume f.json -o f.json "${quick[@]}"
holds '.placed == 5'
run 0 nest list.csv --resume saved/roll.json "${quick[@]}"
holds '.placed == 8 and .length <= 266.001'
run 0 nest derby.svg --material hide.svg --mirror pair --resume saved/hide.json "${quick[@]}"
holds '.placed == 12 and .length <= 259.66'
run 0 nest style.dxf --fabric Shell --sizes S=1,M=2 --nap --resume saved/marker.json "${quick[@]}"
holds '.placed == 3 and .length <= 600.001'
run 0 nest saved/marker.json "${quick[@]}"
holds '.placed == 3'

# inspect, and the flags for reading.
run 0 inspect shoes.toml -o seen.png --output seen.svg --json
holds '.roll_width == null and typed("array"; "written warnings")
    and (.pieces | map(.quantity) == [10, 10, 20, 10, 10, 10] and map(.quality) == [null, null, 2, 1, 2, 1])
    and all(.pieces[]; typed("string"; "id name") and typed("boolean"; "may_flip") and .rotations == null
        and typed("number"; "quantity area width height holes marks mirrored priority") and .mirrored * 2 == .quantity)
    and (.stock[0] | .id == "hide" and .count == 1 and .holes == 6 and .zones == 3 and (.area | near(1873420))
        and typed("number"; "cost width height"))'
wrote seen.png seen-stock.png seen.svg
run 0 inspect layers.svg --cut black --cut red --mark blue --join-tolerance 2 --roll 60in --json
holds '.roll_width == 1524 and (.pieces | map([.id, .holes, .marks]) == [["plate", 1, 1], ["ajar", 0, 0]])'
run 0 inspect layers.svg --ignore red --ignore '#0000ff' --spacing 1 --margin 1 --rotations 0,180 --mirror may-flip \
    --no-holes --fill --sheet 600x400 --json
holds '.stock[0].count == null and (.pieces[0] | .area == 2400 and .marks == 0 and .rotations == [0, 180] and .may_flip)'
run 0 inspect instance.json --unit cm --json
holds '.roll_width == 410 and .pieces[0].width == 300'
run 0 inspect style.dxf --fabric Shell --sizes S=1,M=2 --nap --tilt 2 --json
holds '(.pieces | map([.id, .quantity, .area]) == [["Back S", 1, 108000], ["Back M", 2, 120000]])
    and all(.pieces[].rotations[]; . <= 2 or . >= 358)'
run 0 inspect style.dxf --fabric Rib --nap=false --json
holds '.pieces | map([.quantity, .mirrored, .rotations]) == [[2, 1, [0, 180]]]'
for scale in 2mm 12.7dpi image=60cm hide=48cm; do
    run 0 inspect --material photo.png --scale "$scale" --json
    holds '.stock[0].width | . > 460 and . <= 482'
done
for cutting in saved/cut.{dxf,svg,plt}; do
    run 0 inspect "$cutting" --json
    holds '.pieces | (map(.quantity) | add == 8) and (map(.quantity * .area) | add | near(43687.5))'
done

# nest takes the same flags for reading.
run 0 nest layers.svg --unit mm --cut black --mark blue --ignore red --join-tolerance 2 --roll 100 "${quick[@]}"
holds '.placed == 2'
run 0 nest style.dxf --fabric Shell --sizes S=1,M=2 --nap --tilt 2 --roll 90cm "${quick[@]}"
holds '.placed == 3'

# check, export and compare.
for name in roll locked hide marker short; do
    run 0 check "saved/$name.json" --json
    holds 'figures and .legal and .faults == []'
done
holds '.placed == 16 and .wanted == 8 and .cost == 0.01 and (.length | near(96)) and (.used_density | near(67.095))'
run 0 export saved/locked.json -o g.plt --output g.png --remnant g.svg --labels --sheet-outline --json
holds '.written == ["g-1.plt", "g-2.plt", "g.png", "g.svg"]'
wrote g-1.plt g-2.plt g.png g.svg
run 0 nest list.csv --roll 600 --spacing 30 -o loose.json "${quick[@]}"
run 0 compare loose.json saved/roll.json -o all.html --output best.json --remnant h.dxf --labels --sheet-outline --json
holds '.best == "saved/roll.json" and (.written | sort == ["all.html", "best.json", "h.dxf"])
    and (.layouts | map(.file) == ["loose.json", "saved/roll.json"] and all(figures and typed("number"; "faults seconds seed")))'
run 0 compare saved/roll.json saved/hide.json --json
holds '.best == null'
for line in 'check best.json' 'export best.json -o i.svg' 'compare best.json' 'inspect washer.svg' devices; do
    read -ra words <<<"$line"
    run 0 "${words[@]}" --quiet
    is_empty out
done

# bench.
run 0 bench instance.json --study backends,candidates --study precision,threads,cases --cell 4,2 --step 90,45 \
    --threads 1 --runs 1 -o j.json -o j.csv -o j.txt --output j.svg --json
holds 'typed("string"; "version cpu") and .threads == 1 and typed("array"; "adapters") and (.rows | length > 0)
    and all(.rows[]; typed("string"; "study job candidates runner hardware") and typed("boolean"; "software")
        and has("step_degrees") and typed("number"; "cell_mm placed wanted density length_mm runs median_ms min_ms max_ms")
        and typed("number"; "speed_up rasterise_ms upload_ms kernel_ms read_back_ms reduce_ms pairs_covered pairs_tested")
        and typed("number"; "dispatches bytes_uploaded bytes_read_back"))'
wrote j.json j.csv j.txt j.svg
once=(--study backends --cell 10 --threads 1 --runs 1)
run 0 bench layers.svg --sheet 100x100 --material photo.png --scale 2mm --spacing 1 --margin 1 --rotations 0 --mirror never \
    --no-holes --fill=false --unit mm --join-tolerance 2 --cut black --mark blue --ignore red "${once[@]}" -q
run $((adapters > 0 ? 0 : 2)) bench style.dxf --roll 1m --fabric Shell --sizes M=1 --nap --tilt 0 --adapter 0 "${once[@]}"

# Exit status 1: the layout is wanting.
run 1 nest frame.svg washer.svg --sheet 100x100 -o k.json "${quick[@]}"
holds '.placed == 1 and (.unplaced | length == 1)
    and (.unplaced[0] | .piece == "frame" and .name == "frame" and .count == 1 and typed("string"; "reason"))'
wrote k.json
jq '.sheets[0].placements[0].y += 1000' saved/roll.json >illegal.json
run 1 check illegal.json --json
holds '.legal == false and (.faults | length > 0 and all(type == "string"))'
run 1 compare illegal.json saved/roll.json --json
holds '.best == "saved/roll.json" and .layouts[0].faults > 0'

# Exit status 2: an error, which goes to standard error.
for line in 'nest missing.svg --roll 100' 'nest washer.svg' 'nest washer.svg --roll 100 -o washer.svg' \
    'nest washer.svg --roll 100 -o l.unknown' 'nest washer.svg --no-such-flag' 'inspect missing.svg' 'check washer.svg' \
    'export illegal.json -o l.dxf' 'compare missing.json'; do
    read -ra words <<<"$line"
    run 2 "${words[@]}"
    is_empty out
    has error err
done

# start WORDS...: begins a long nest, and returns once it hears Ctrl-C.
start() {
    last="nest $*"
    : >err
    "$program" nest "$@" --threads 1 --backend cpu --watch --json >out 2>err &
    until grep -q 'http://' err; do
        kill -0 $! || fail "the nest starts"
        sleep 0.05
    done
}

# Ctrl-C keeps the best layout.
start instance.json --time 10m -o m.json
kill -INT $!
wait $! || fail "exit status 0 after Ctrl-C"
holds '.stopped and .written == ["m.json"]'
run 0 check m.json

# Exit status 130: a second Ctrl-C. The first cannot end this run, whose summary goes to a pipe that is full.
rm out
mkfifo out
exec 3<>out
dd if=/dev/zero of=out bs=1 oflag=nonblock 2>/dev/null || true
start instance.json --time 10m
rm out
: >out
kill -INT $!
sleep 1
kill -INT $!
status=0
wait $! || status=$?
((status == 130)) || fail "exit status 130, not $status"

echo "promises: $((passed + 1)) passed, 0 failed"
