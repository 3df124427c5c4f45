/* Finds, checks and reads the files of a table. */
#include <errno.h>
#include <openssl/evp.h>
#include <strings.h>
#include <sys/stat.h>

#include "mappings/base/text.h"
#include "mappings/formats/rde/csv_table.h"
#include "mappings/formats/shared/xml/table.h"
#include "mappings/xml/writer.h"

/* Beside the deposit; for one that comes through a pipe, in the working directory. */
static const char *path_of(struct arena *arena, const char *deposit, const char *name)
{
    const char *slash = strrchr(deposit, '/');
    struct stat status;
    if (!slash || text_equal(deposit, "/dev/stdin") || stat(deposit, &status) != 0 ||
        !S_ISREG(status.st_mode))
        return text_join(arena, "./", name, NULL);
    return arena_printf(arena, "%.*s/%s", (int)(slash - deposit), deposit, name);
}

/* The checksum in hex digits, of the file as it is or as it unpacks. "" when it cannot be read. */
static const char *checksum(struct arena *arena, const char *path, bool is_sha256, bool unpacks)
{
    unsigned char *chunk = arena_alloc(arena, INPUT_CHUNK), digest[EVP_MAX_MD_SIZE];
    gzFile packed = unpacks ? gzopen(path, "rbe") : NULL;
    FILE *plain = unpacks ? NULL : fopen(path, "rbe");
    EVP_MD_CTX *hash = EVP_MD_CTX_new();
    bool works = (packed || plain) && hash && EVP_DigestInit(hash, EVP_sha256());
    uLong crc = 0;
    for (size_t count; works && (count = packed ? gzfread(chunk, 1, INPUT_CHUNK, packed)
                                                : fread(chunk, 1, INPUT_CHUNK, plain));) {
        crc = crc32_z(crc, chunk, count);
        works = !is_sha256 || EVP_DigestUpdate(hash, chunk, count);
    }
    struct buffer text = {.arena = arena};
    unsigned length = 0;
    if (works && !is_sha256)
        buffer_printf(&text, "%08lX", crc);
    else if (works)
        EVP_DigestFinal(hash, digest, &length);
    for (unsigned i = 0; i < length; i++)
        buffer_printf(&text, "%02X", digest[i]);
    EVP_MD_CTX_free(hash);
    gzclose(packed);
    if (plain)
        fclose(plain);
    return buffer_text(&text);
}

/* RFC 9022 §4.4. */
static const char *check_sum(struct arena *arena, const char *path, const struct xml_node *file)
{
    const char *given = xml_attribute(file, "cksum"), *algorithm = xml_attribute(file, "cksumAlg");
    algorithm =
        algorithm ? text_upper(arena, text_replace(arena, text_collapse(arena, algorithm), "-", ""))
                  : "CRC32";
    bool is_sha256 = text_equal(algorithm, "SHA256");
    if (!given)
        return NULL;
    if (!is_sha256 && !text_equal(algorithm, "CRC32"))
        return "expected the cksumAlg CRC32 or SHA256";
    given = text_collapse(arena, given);
    const char *found = NULL;
    for (int unpacks = 1; unpacks >= 0; unpacks--) {
        found = checksum(arena, path, is_sha256, unpacks);
        if (*found && strcasecmp(found + strspn(found, "0"), given + strspn(given, "0")) == 0)
            return NULL;
    }
    return arena_printf(arena, "its checksum is %s, and the deposit says %s", found, given);
}

static const char *check_file(struct arena *arena, const char *name, const char *path,
                              const struct xml_node *file)
{
    const char *compression = xml_attribute(file, "compression");
    struct stat status;
    if (*name == '/' || strstr(text_join(arena, "/", name, "/", NULL), "/../"))
        return "expected a file in the deposit's own directory, or below it";
    if (stat(path, &status) != 0)
        return strerror(errno);
    if (!S_ISREG(status.st_mode))
        return "it is no regular file";
    if (compression && strcasecmp(compression, "gzip") != 0 && strcasecmp(compression, "none") != 0)
        return "of compressed files, only gzip can be read";
    return check_sum(arena, path, file);
}

static const char *check_row(struct arena *arena, const struct csv_table *table,
                             const struct csv_row *row)
{
    if (row->count != table->columns.count)
        return arena_printf(arena, "the row has %zu values, and the table %s has %zu fields",
                            row->count, table->name, table->columns.count);
    for (size_t i = 0; i < row->count; i++)
        if (!xml_can_hold(row->items[i]))
            return "the text has a control character, or is not in the file's encoding";
    return text_is_blank(row->items[table->key]) ? "the row names no object" : NULL;
}

/* Returns whether there were any. */
static bool
read_rows(struct chain *chain, const struct csv_table *table, struct input *input, char separator,
          void (*take)(struct chain *, const struct csv_table *, const struct csv_row *))
{
    /* The source's arena is reset for each row, so the table's definition waits outside it. */
    struct arena *arena = &chain->source->arena, definition = arena_set_aside(arena);
    bool has_rows = false;
    for (struct csv_row row; csv_read(input, arena, separator, &row); arena_reset(arena)) {
        has_rows = true;
        const char *fault = check_row(input->arena, table, &row);
        input->line -= fault && !input->ends_mid_line;
        if (fault)
            input_fail(input, fault);
        else
            take(chain, table, &row);
    }
    arena_restore(arena, definition);
    return has_rows;
}

/* Returns NULL, or what is wrong with the file. */
static const char *read_file(struct chain *chain, const struct csv_table *table,
                             const struct xml_node *file, char separator,
                             void (*take)(struct chain *, const struct csv_table *,
                                          const struct csv_row *))
{
    struct source *source = chain->source;
    struct arena *arena = &source->arena, own = {0};
    const char *name = text_collapse(arena, file->text), *path = path_of(arena, source->file, name);
    const char *error = check_file(arena, name, path, file),
               *encoding = xml_attribute(file, "encoding");
    if (error)
        return arena_printf(arena, "%s: %s", name, error);
    struct input *input = input_open(&own, path, encoding ? encoding : source->options->encoding);
    bool has_rows = read_rows(chain, table, input, separator, take);
    if (input->error)
        error = arena_printf(arena, "%s:%u: %s", name, input->line, input->error);
    else if ((input->ends_mid_line || !has_rows) && !xml_attribute(file, "cksum"))
        source_note(source, file->line, "%s has no checksum, and %s: it may be cut short", name,
                    has_rows ? "no line break at its end" : "no rows");
    arena_free(&own);
    return error;
}

void csv_files_read(struct chain *chain, const struct csv_table *table,
                    const struct xml_node *definition,
                    void (*take)(struct chain *, const struct csv_table *, const struct csv_row *))
{
    const struct xml_node *files = xml_find(definition, "files");
    const char *separator = xml_attribute(definition, "sep"), *error = NULL;
    unsigned line = definition->line;
    separator = !separator ? "," : text_equal(separator, "\\t") ? "\t" : separator;
    if (strlen(separator) != 1 || *separator == '"')
        error = "sep: expected one ASCII character";
    else if (!files || !files->children)
        error = "the table has no file";
    for (const struct xml_node *file = files ? files->children : NULL; file && !error;
         file = file->next) {
        line = file->line;
        error = read_file(chain, table, file, *separator, take);
    }
    if (error) {
        source_broken(chain->source, line, "%s", error);
        chain->is_broken = true;
    }
}
