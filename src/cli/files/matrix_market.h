/* Matrix Market files. Each call returns false on failure, with a message that names the file and,
 * where there is one, the line; its output then holds nothing to free. */
#ifndef RBAMG_CLI_FILES_MATRIX_MARKET_H
#define RBAMG_CLI_FILES_MATRIX_MARKET_H

#include "cli/matrices.h"
#include "cli/message.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Any format, field and symmetry; symmetric storage is expanded. The zeros of an array file are
 * left out, and those of a coordinate file kept. */
bool rbamg_read_sparse(const char *path, rbamg_global_rows *matrix /* [out] */,
                       rbamg_message *error);

/* The same files as a dense matrix. Unless `rows` is negative the file must have that many rows;
 * a single row of that length is taken as a column. */
bool rbamg_read_dense(const char *path, int64_t rows, rbamg_dense *matrix /* [out] */,
                      rbamg_message *error);

/* The file appears whole or not at all, and is compressed if its name ends in ".gz". Values read
 * back exactly. */
bool rbamg_write_sparse(const char *path, const rbamg_global_rows *matrix, rbamg_message *error);
bool rbamg_write_dense(const char *path, const rbamg_dense *matrix, rbamg_message *error);

#ifdef __cplusplus
}
#endif
#endif
