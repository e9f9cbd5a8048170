/* Runs a generated parser on each argument, and prints a line for each: the verdict, then the reductions or a message. */
#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MOST_REDUCTIONS = 5000, MICROSECONDS = 12000 };

static const char *input, *message = "";
static int reductions[MOST_REDUCTIONS], reduced;

static void r(int rule) {
    if (reduced == MOST_REDUCTIONS) raise(SIGVTALRM);
    reductions[reduced++] = rule;
}

static int yylex(void) {
    while (*input == ' ') input++;
    return *input ? *input++ : 0;
}

static void yyerror(const char *text) { message = text; }

/* For %merge: it shows among the reductions as rule 0. */
static int tie(int first, int second) {
    r(0);
    return first;
}

#include "parser.c"

static void parse(void) {
    /* A GLR parser can loop with all its actions deferred, so counting them is not enough. */
    struct itimerval limit = {.it_value = {.tv_usec = MICROSECONDS}}, none = {0};
    setitimer(ITIMER_VIRTUAL, &limit, NULL);
    int status = yyparse();
    setitimer(ITIMER_VIRTUAL, &none, NULL);
    if (status) {
        printf("%s %s\n", status == 1 ? "REJECTS" : "CRASHES", message);
        return;
    }
    printf("ACCEPTS");
    for (int i = 0; i < reduced; i++) printf(" %d", reductions[i]);
    printf("\n");
}

int main(int count, char **arguments) {
    for (int i = 1; i < count; i++) {
        /* A process for each input, so that one that loops or overflows takes no others with it. */
        pid_t child = fork();
        if (child == 0) {
            input = arguments[i];
            parse();
            return 0;
        }
        int status;
        if (child < 0 || waitpid(child, &status, 0) < 0) return 1;
        if (status) puts(WIFSIGNALED(status) && WTERMSIG(status) == SIGVTALRM ? "HANGS" : "CRASHES by a signal");
        fflush(stdout);
    }
    return 0;
}
