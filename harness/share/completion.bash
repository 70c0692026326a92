# Bash completion for hombound. Options come from the program's own help, so they stay current.
_hombound() {
  local word=${COMP_WORDS[COMP_CWORD]} command=${COMP_WORDS[1]} choices=
  if ((COMP_CWORD == 1)); then
    choices="count bound analyze moments generate run fetch plot compare --help --version"
  else
    case ${COMP_WORDS[COMP_CWORD - 1]} in
      --format) choices="table csv json" ;;
      --separator) choices="comma space" ;;
      --delimiter) choices="space tab comma semicolon" ;;
      --method | --input-format) # the help lists them, up to ", or" or "("
        choices=$("$1" bound --help | sed -n "/^ *${COMP_WORDS[COMP_CWORD - 1]} /,/)/p" | tr -d '\n' |
          sed -E 's/^ *[^ ]+ [A-Z]+ *//; s/(, or| \().*//; s/,/ /g') ;;
      --pattern) choices=$("$1" count - --format csv </dev/null 2>/dev/null | sed '1d; s/,.*//') ;;
      --vector-target) choices=$("$1" --version | sed -n 's/^vector targets.*: //p') ;;
      generate) choices="erdos_renyi small_world rmat power_law hubs random_hubs" ;;
      run | fetch | --config)
        mapfile -t COMPREPLY < <(compgen -W "default fig54 tighter grids larger classic labelled
          generated-labels generated-sql stats" -f -- "$word")
        return
        ;;
      *) [[ $word == -* && $command =~ ^[a-z]+$ ]] &&
        choices=$("$1" "$command" --help 2>/dev/null | grep -oE -- '--[a-z-]+' | sort -u) ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -o filenames -F _hombound hombound
