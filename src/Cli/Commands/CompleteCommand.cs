namespace NativeSdp.Cli;

/// <summary>nsdp complete.</summary>
internal sealed class CompleteCommand : EntriesCommand
{
    private const long MostTableCells = 500_000_000;
    private readonly NumberFlag _lambda = new(
        "--lambda",
        "The weight of the nuclear norm, for noisy data; auto chooses it and fits offsets. "
        + "Without it the fit is exact.",
        "auto, or a number that is not negative", x => x >= 0)
    { HelpName = "X|auto" };

    private readonly CountFlag _maxRank = new("--max-rank", "The highest rank.");
    private readonly FileFlag _predict =
        new("--predict", "Predict these pairs of row and column.") { HelpName = "PAIRS" };
    private readonly FileFlag _save = new("--save", "Save the model.") { HelpName = "MODEL" };
    private readonly ChoiceFlag<CompletionMethod> _method = new("--method", "The method");

    public CompleteCommand(Terminal terminal)
        : base("complete", "Fill in a matrix at low rank.",
            "Triples (row, column, value), Matrix Market, a table with blanks, or a saved model.",
            "the predictions, or else the filled table, as CSV", terminal)
    {
        AddAll(_lambda, _maxRank, _predict, _save, _method);
    }

    protected override Summary Run()
    {
        (string? save, bool validates) = (_save.Read(Parsed), Parsed.GetValue(_lambda) == "auto");
        CheckFiles(save);
        CompletionOptions options = WithCommon(new CompletionOptions
        {
            Method = _method.Read(Parsed),
            MaxRank = _maxRank.Read(Parsed),
            Lambda = validates ? 0 : _lambda.Read(Parsed) ?? 0,
        });
        if (Shards.IsFirst && IsModel(InputPath))
        {
            return Terminal.Shards is null
                ? UseSaved(InputPath)
                : throw new UsageException("--distributed does not apply to a saved model.");
        }

        (CompletionProblem problem, Labels rows, Labels columns, string corner) =
            Read(symmetric: false, (data, name) => data.ToCompletion(name, Shards));
        PairList? pairs = ReadPairs(rows, columns);
        (ICheckpointStore? store, Checkpoint? resumed) =
            OpenCheckpoints(() => CheckpointOwner.Of(problem, validates ? double.NaN : options.Lambda));
        options = options with { Checkpoints = store, Resumed = resumed };
        CompletionResult result =
            Solve(cancellation => ShardedSolve.Complete(problem, options, validates, cancellation));
        CompletionModel model = result.Model;
        WarnOfGaps(result, rows, columns);
        Illustrate(LowRankPictures.Of(model, problem));
        if (save is not null)
        {
            (model.RowLabels, model.ColumnLabels) = (rows.Names, columns.Names);
            ModelFile.Save(model, save);
        }

        Summary summary = Summary.Of(result.Report, SolveTime).Add("lambda", model.Lambda, "G6")
            .Add("rankCapBinds", result.RankCapBinds);
        summary = validates ? summary.Add("validationError", result.ValidationError, "G5") : summary;
        summary = WithResumed(summary, resumed);

        // The other processes send their entries as the first comes to their rows of the table.
        IEnumerable<MatrixEntry> given = Shards.Any(pairs is null && OutPath is not null)
            ? Shards.Concatenate(problem.DistinctEntries())
            : [];
        _ = Shards.IsFirst ? 0 : given.LongCount();
        return Write(summary, model, pairs, output => WriteTable(output, model, rows, columns, corner, given));
    }

    private static bool IsModel(string path)
    {
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
        {
            return false;
        }

        using Stream file = InputStream.Open(path);
        byte[] start = new byte[ModelFile.Signature.Length];
        return file.CanSeek && file.Read(start) > 0 && ModelFile.Signature.SequenceEqual(start);
    }

    /// <summary>The given entries, which come row by row, stay as they were.</summary>
    private static void WriteTable(TextOutput output, CompletionModel model, Labels rows, Labels columns, string corner,
        IEnumerable<MatrixEntry> given)
    {
        using IEnumerator<MatrixEntry> next = given.GetEnumerator();
        bool hasNext = next.MoveNext();
        TableWriter.Write(output, rows, columns, corner, (row, values) =>
        {
            for (int column = 0; column < values.Length; column++)
            {
                bool isGiven = hasNext && next.Current.Column == column && next.Current.Row == row;
                values[column] = isGiven ? next.Current.Value : model.Predict(row, column);
                hasNext = isGiven ? next.MoveNext() : hasNext;
            }
        });
    }

    private Summary UseSaved(string path)
    {
        if (new Flag[] { _lambda, _maxRank, _save, _method, Layout, CheckpointFlag }.FirstOrDefault(
            flag => Parsed.GetValue(flag) is not null) is { } idle)
        {
            throw new UsageException($"{idle.Name} does not apply to a saved model.");
        }

        RefuseReplacing(path, "--out", OutPath);
        CompletionModel model = ModelFile.Load(path);
        (Labels rows, Labels columns) = (new(model.Rows, model.RowLabels), new(model.Columns, model.ColumnLabels));
        Illustrate(LowRankPictures.Of(model));
        Summary summary = new Summary().Add("rank", model.Rank).Add("lambda", model.Lambda, "G6");
        return Write(
            summary, model, ReadPairs(rows, columns), output => WriteTable(output, model, rows, columns, "", []));
    }

    /// <summary>Refuses, before anything is read, outputs that cannot be written or would replace something.</summary>
    private void CheckFiles(string? save)
    {
        CheckOwnOutput("--save", save, _predict.Read(Parsed));
        CheckCheckpointFlags(_predict.Read(Parsed), save);
    }

    private PairList? ReadPairs(Labels rows, Labels columns)
    {
        if (_predict.Read(Parsed) is not { } path)
        {
            return OutPath is not null && (long)rows.Count * columns.Count > MostTableCells
                ? throw new UsageException(
                    $"The filled table would pass the limit of {MostTableCells / 1_000_000} million cells. "
                    + $"Name the pairs with --predict.")
                : null;
        }

        using LineReader lines = Open(path);
        var pairs = new PairList(lines, rows, columns);
        WarnOfFallback(pairs.Strangers);
        return pairs;
    }

    private void WarnOfGaps(CompletionResult result, Labels rows, Labels columns)
    {
        double[] means = result.Model.Means;
        WarnOfFallback([.. Enumerable.Range(0, means.Length).Where(index => double.IsNaN(means[index]))
            .Select(index => index < columns.Count
                ? $"column {columns.Quote(index)}"
                : $"row {rows.Quote(index - columns.Count)}")]);
        if (result.RankCapBinds)
        {
            Terminal.Warn(
                $"the rank cap of {result.Model.Rank} binds: the optimum has a higher rank. --max-rank raises it.");
        }
    }

    private void WarnOfFallback(string[] labels)
    {
        if (labels.Length > 0)
        {
            string others = labels.Length > 3 ? $" and {labels.Length - 3} more" : "";
            Terminal.Warn(
                $"there is no data for {string.Join(", ", labels.Take(3))}{others}. "
                + $"Entries there get the mean of their column or row, or else of all values.");
        }
    }

    /// <summary>Predictions that have no file to go to are part of the result.</summary>
    private Summary Write(Summary summary, CompletionModel model, PairList? pairs, Action<TextOutput> writeTable)
    {
        WriteOut(pairs is null ? writeTable : output => pairs.WritePredictions(output, model));
        if (pairs is null || OutPath is not null)
        {
            return summary;
        }

        using var text = new MemoryStream();
        TextOutput.To(text, output => pairs.WritePredictions(output, model));
        return summary.Add("predictions", System.Text.Encoding.UTF8.GetString(text.ToArray()).TrimEnd());
    }
}
