# shellcheck shell=bash
# Bash completion for epp2rpp, epp2rpp-sandbox and epp2rpp-demo. Commands and options come from
# the program's own --help; any other word is completed as a file name.

_epp2rpp() {
  local program=${1/#\~\//$HOME/} word=$2 before=$3 command=() words
  local -r both_ways='rpp epp zone dnsxml ldif'
  if [[ ${program##*/} == epp2rpp ]] && ((COMP_CWORD > 1)); then command=("${COMP_WORDS[1]}"); fi

  if [[ $before == --dialect ]]; then
    words='ietf dns-data-01'
  elif [[ $before == --to ]]; then
    words=$both_ways
  elif [[ $before == --from ]]; then
    words="$both_ways rde ird fred rri rdap"
  elif [[ $word == -* ]]; then
    words="--help $("$program" "${command[@]}" --help 2>/dev/null | sed '/^Example/,$d' |
      grep -oE -- '--[a-z][a-z0-9-]*')"
  elif [[ ${program##*/} == epp2rpp ]] && ((COMP_CWORD == 1)); then
    words=$("$program" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \([a-z]*\) .*/\1/p')
  fi
  mapfile -t COMPREPLY < <(compgen -W "${words-}" -- "$word")
}

complete -o default -F _epp2rpp epp2rpp epp2rpp-sandbox epp2rpp-demo
