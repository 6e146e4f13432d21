# A compiler with one planted bug: `sh stand_in.sh QUADRILLE BUG FILE`.
# It damages the program's text or its quads, and leaves the rest to quadrille.
quadrille=$1 bug=$2 file=$3
damaged=${file%/*}/damaged.${file##*.}

case $bug in
minus-groups-right)
    # a - (b - c) is a - b + c.
    sed -E 's/ - ([A-Za-z0-9_.]+) - / - \1 + /g' "$file" >"$damaged"
    ;;
less-is-at-most)
    sed 's/ < / <= /g' "$file" >"$damaged"
    ;;
shared-locals)
    "$quadrille" emit quads "$file" >"$damaged.ours" || exit
    damaged=$damaged.quad
    # Each local int that is no parameter becomes a global. The first pass finds them.
    awk '
        $1 == ".function" || $1 == ".main" { owner = $0; number = FNR; gsub(/[(),]/, " ", owner) }
        $1 == ".var" && owner ~ /^.function/ && $3 == "int" && $4 !~ /[.[]/ &&
            !index(owner, " " $4 " ") { global[number, $4] = "shared" FNR; next }
        NR == FNR { next }
        $1 == ".cells" && !declared++ { next }
        $1 == ".main" && !opened++ { for (local in global) print ".var int", global[local] }
        $1 ~ /^[0-9]+:$/ { for (i = 3; i <= 5; i++) if ((number, $i) in global) $i = global[number, $i] }
        { print }
    ' "${damaged%.quad}.ours" "${damaged%.quad}.ours" >"$damaged"
    ;;
no-check-of-assignments)
    if "$quadrille" check --message-format short "$file" 2>&1 | grep -Eq 'error: .*(assigned|but the expression)'; then
        exit 0
    fi
    damaged=$file
    ;;
esac
exec "$quadrille" run "$damaged"
