"""Where the classes that stored pickles name have gone."""

MOVED = {
    "momhist.analysis.table.Batch": "momhist.analysis.batch.Batch",
    "momhist.analysis.table.Shapes": "momhist.analysis.shape_table.Shapes",
    "momhist.analysis.table.Table": "momhist.analysis.shape_table.ShapeTable",
    "momhist.optima.auto_optimum.AutoOptimum": "momhist.optima.result.Optimum",
    "momhist.questions.binning.Binning": "momhist.shapes.histogram.Binning",
    "momhist.questions.mode_tally.Modes": "momhist.diagnostics.modality.Modes",
    "momhist.questions.trust.Check": "momhist.diagnostics.check_result.Check",
    "momhist.reading.column.Column": "momhist.samples.column.Column",
}
"""Each class's old path, and its path now."""
