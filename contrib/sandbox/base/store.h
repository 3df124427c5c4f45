/* The SQLite database: its tables, their version, and transactions. */
#pragma once

#include <jansson.h>
#include <stdarg.h>
#include <stdbool.h>

struct store;

/* Opens or creates a file, or with NULL a database in memory. Says why on standard error and
 * returns NULL if it cannot; a foreign or newer file is left untouched. */
struct store *store_open(const char *path);
void store_close(struct store *store);

void store_begin(struct store *store);

/* Commits if `keep` is set and nothing has failed since store_begin(); else rolls back.
 * Returns false if something failed. */
bool store_end(struct store *store, bool keep);

/* Dooms the transaction, and logs why. */
void store_fail(struct store *store, const char *why);

/* Runs `sql`, a string literal: it is prepared once and found again by its address. `types` has
 * an `s` for each string argument and an `i` for each json_int_t. Returns a new array of rows,
 * each an array of columns. A failure gives no rows and dooms the transaction, so that a run of
 * queries is checked once, by store_end(). */
json_t *store_query(struct store *store, const char *sql, const char *types, va_list arguments);
