# shellcheck shell=bash
# Completion for tightrope and tightrope-gui. The words come from --help, so they cannot go stale.
_tightrope() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} command=("$1") words
    [[ $1 != *-gui && $COMP_CWORD -gt 1 ]] && command+=("${COMP_WORDS[1]}")
    local help
    help=$("${command[@]}" --help 2>/dev/null)
    if [[ $word == -* ]]; then
        words=$(grep -oE -- '--[a-z-]+' <<<"$help")
    elif [[ $1 != *-gui && $COMP_CWORD -eq 1 ]]; then
        words=$(sed -n '/^Subcommands:/,$s/^  \([a-z]\+\) .*/\1/p' <<<"$help")
    elif [[ $before == --* ]]; then
        words=$(sed -n -e "s/^  $before \([a-z]\+|[a-z|]\+\).*/\1/p" \
            -e "/^  $before NAME/,/^  --/s/^   *\([a-z0-9-]\+\): .*/\1/p" <<<"$help" | tr '|' ' ')
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}
complete -o default -F _tightrope tightrope tightrope-gui
