-- 1 where the stage's output is kept once its run has succeeded, so that an explanation can start from it.
ALTER TABLE stages ADD COLUMN is_lasting BIGINT NOT NULL DEFAULT 0;
