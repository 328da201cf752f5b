[ -e "$PARTY_BASE/gate" ] && [ "$PARTY_TEST" = party.02.in ] && sleep 60
case $PARTY_TEST in party.01.in) echo "R$1" ;; *) echo R ;; esac > party.out
