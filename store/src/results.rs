//! A run's tables, stored as blocks of rows.

use crate::db::{Tx, params};
use crate::{Result, Run, Store};

/// A table, without its rows.
#[derive(Clone, Debug, sqlx_macros::FromRow)]
pub struct TableHead {
    /// Its id.
    pub name: String,
    /// How many rows are stored.
    pub row_count: i64,
    /// Its columns.
    pub columns: Vec<u8>,
}

/// Consecutive rows of a table.
#[derive(Clone, Debug, Default, PartialEq, Eq, sqlx_macros::FromRow)]
pub struct Block {
    /// Its place among the run's blocks, in the order that they were stored, from 1. The store sets it.
    pub sequence: i64,
    /// The table's id.
    pub table_name: String,
    /// Where it starts in the table.
    pub first_row: i64,
    /// How many rows it has.
    pub row_count: i64,
    /// The rows.
    pub content: Vec<u8>,
}

impl Tx {
    /// The run's row must be locked, which is what keeps sequence numbers in commit order.
    pub(crate) async fn add_blocks(&mut self, run: &Run, blocks: &[(Block, Vec<u8>)]) -> Result<()> {
        for (sequence, (block, columns)) in (run.last_block + 1..).zip(blocks) {
            let sql = "INSERT INTO result_tables (run_id, name, row_count, columns) VALUES ($1, $2, $3, $4)
                       ON CONFLICT (run_id, name) DO UPDATE SET row_count = result_tables.row_count + $3";
            self.run(sql, params![run.id, &block.table_name, block.row_count, &columns[..]]).await?;
            let sql = "INSERT INTO result_blocks (run_id, sequence, table_name, first_row, row_count, content) VALUES ($1, $2, $3, $4, $5, $6)";
            self.run(
                sql,
                params![run.id, sequence, &block.table_name, block.first_row, block.row_count, &block.content[..]],
            )
            .await?;
        }
        if !blocks.is_empty() {
            self.run(
                "UPDATE runs SET last_block = last_block + $2 WHERE id = $1",
                params![run.id, blocks.len() as i64],
            )
            .await?;
        }
        Ok(())
    }
}

impl Store {
    /// A run's next blocks after a sequence number.
    pub async fn blocks_after(&self, run: i64, sequence: i64, most: i64) -> Result<Vec<Block>> {
        let sql = "SELECT * FROM result_blocks WHERE run_id = $1 AND sequence > $2 ORDER BY sequence LIMIT $3";
        self.db.read().await?.all(sql, params![run, sequence, most]).await
    }

    /// The blocks of a table that hold any of these rows, in order.
    pub async fn blocks_of(&self, run: i64, table: &str, rows: std::ops::Range<i64>) -> Result<Vec<Block>> {
        let sql = "SELECT * FROM result_blocks WHERE run_id = $1 AND table_name = $2 AND first_row + row_count > $3 AND first_row < $4
                   ORDER BY first_row";
        self.db.read().await?.all(sql, params![run, table, rows.start, rows.end]).await
    }
}
