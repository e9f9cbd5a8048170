grammar table;

table: 'table' name=ID (columns+=ID (',' columns+=ID)*)? ('row' key=ID '=' value=sum)* note? EOF;
note: '#' before+=.*? last=ID? ;
sum
    : left=sum op=('*' | '/') right=sum     # Binary
    | left=sum op='+' right=sum             # Binary
    | '(' sum ')'                           # Group
    | INT                                   # Number
    ;

ID: [a-z]+;
INT: [0-9]+;
BLANK: ' ' -> skip;
