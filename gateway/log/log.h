/* The log: one line for each event, on standard error, from any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum log_level { LOG_ERROR, LOG_WARN, LOG_INFO, LOG_DEBUG, LOG_LEVELS };
enum log_format { LOG_TEXT, LOG_JSON };

/* "error", "warn", "info", "debug"; ends with NULL. */
extern const char *const LOG_LEVEL_NAMES[LOG_LEVELS + 1];

/* A field with no value is left out. A value may hold any bytes; a long one is cut. */
struct log_field {
    const char *key, *value;
    bool is_number; /* JSON has it without quotes */
};

void log_configure(enum log_level level, enum log_format format);
bool log_wants(enum log_level level);

/* Writes a line whatever the configured level. */
void log_write(enum log_level level, const char *event, const struct log_field fields[],
               size_t count);

/* LOG(LOG_WARN, "reload", TEXT_FIELD("reason", why)): evaluates the fields only if needed. */
#define LOG(level, event, ...) (log_wants(level) ? LOG_ALWAYS(level, event, __VA_ARGS__) : (void)0)
#define LOG_ALWAYS(level, event, ...)                                \
    log_write(level, event, (const struct log_field[]){__VA_ARGS__}, \
              sizeof((const struct log_field[]){__VA_ARGS__}) / sizeof(struct log_field))
#define TEXT_FIELD(key, value) ((struct log_field){key, value, false})
#define NUMBER_FIELD(key, value) ((struct log_field){key, log_number(value, 0).text, true})

struct log_number {
    char text[24];
};

/* `value` in decimal, with its last `decimals` digits after a point. */
struct log_number log_number(uint64_t value, unsigned decimals);
