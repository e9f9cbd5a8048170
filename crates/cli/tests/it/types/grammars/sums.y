%token NUMBER
%left '-'
%%
lines: %empty | lines line ;
line: terms { begin(); } ';' | error ';' ;
terms: term | terms ',' term ;
term: term[left] '-' term[right] | NUMBER ;
