using System.CommandLine;
using System.Globalization;

namespace NativeSdp.Cli;

/// <summary>nsdp nearest.</summary>
internal sealed class NearestCommand : SolvingCommand
{
    private const int ChangesShown = 5;
    private readonly Argument<string> _file = InputArgument("A square table. Blanks are unknown entries.");
    private readonly Option<bool> _covariance =
        new("--covariance") { Description = "Keep the diagonal, the variances, in place of ones." };
    private readonly FileFlag _weights = new("--weights", "A weight for each row, or a table with one for each entry.");
    private readonly FileFlag _fixed = new("--fixed", "A table with 1 for each entry that must keep its value.");
    private readonly FileFlag _lower = new("--lower", "The least value off the diagonal.") { HelpName = "X|FILE" };
    private readonly FileFlag _upper = new("--upper", "The largest value off the diagonal.") { HelpName = "X|FILE" };
    private readonly NumberFlag _floor = new("--min-eigenvalue", "The least eigenvalue of the result (0).",
        "a number that is not negative", x => x >= 0);
    private readonly ChoiceFlag<CorrelationMethod> _method = new("--method", "The method");

    public NearestCommand(Terminal terminal)
        : base("nearest", "Repair a correlation or covariance matrix.", "the matrix as CSV, with the input's labels",
            terminal)
    {
        Arguments.Add(_file);
        AddAll(_covariance, _weights, _fixed, _lower, _upper, _floor, _method);
    }

    protected override Summary Run()
    {
        SquareTable table;
        using (LineReader lines = Open(Parsed.GetRequiredValue(_file)))
        {
            table = SquareTable.Read(lines);
            CheckDiagonal(table, lines);
        }

        CorrelationOptions options = ReadOptions(table);
        double[] result = new double[table.Values.Length];
        SolveReport report = Solve(cancellation =>
        {
            using var solver = new NearestCorrelationSolver(table.Order, options);
            return solver.Solve(table.Values, result, cancellation);
        });
        if (report.Status == SolveStatus.PrimalInfeasible)
        {
            Terminal.Warn("no matrix meets all the constraints. The result is valid, but breaks some of them.");
        }

        WriteOut(output => table.Write(output, result));
        Illustrate(NearestPictures.Of(table, result));
        return AddLargestChanges(Summary.Of(report, SolveTime), table, result);
    }

    private static Summary AddLargestChanges(Summary summary, SquareTable table, double[] result)
    {
        int order = table.Order;
        double Change(int place) => Math.Abs(result[place] - table.Values[place]);
        double rounding = 1e-14 * result.Max();
        int[] places = [.. Enumerable.Range(0, result.Length).Where(place =>
            place / order <= place % order && Change(place) > rounding).OrderByDescending(Change).Take(ChangesShown)];
        IEnumerable<string> lines = places.Select(place => Guard.Text(
            $"{table.Labels.Quote(place / order)}, {table.Labels.Quote(place % order)}: "
            + $"{table.Values[place]:G6} -> {result[place]:G6}"));
        return summary.Add("largestChanges", string.Join('\n', lines.DefaultIfEmpty("none")), json =>
        {
            json.WriteStartArray();
            foreach (int place in places)
            {
                json.WriteStartObject();
                json.WriteString("row", table.Labels[place / order]);
                json.WriteString("column", table.Labels[place % order]);
                json.WriteNumber("from", table.Values[place]);
                json.WriteNumber("to", result[place]);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        });
    }

    private void CheckDiagonal(SquareTable table, LineReader lines)
    {
        bool isCovariance = Parsed.GetValue(_covariance), warned = false;
        for (int row = 0; row < table.Order; row++)
        {
            ref double value = ref table.Values[row * (table.Order + 1)];
            if (isCovariance && !(value >= 0))
            {
                throw lines.ErrorAt(
                    0, $"the variance of {table.Labels.Quote(row)} is {(value < 0 ? "negative" : "missing")}.");
            }

            value = double.IsNaN(value) ? 1 : value;
            if (!isCovariance && !warned && (warned = Math.Abs(value - 1) > 0.01))
            {
                lines.Warn(
                    $"the diagonal entry of {table.Labels.Quote(row)} is {value}, and becomes 1. "
                    + $"--covariance would keep it.");
            }
        }
    }

    private CorrelationOptions ReadOptions(SquareTable table)
    {
        double[]? weights =
            ReadFile(_weights, table, weight => !(weight < 0), "must not be negative", allowsVector: true);
        double[]? pattern = ReadFile(_fixed, table, mark => mark is 0 or 1 or double.NaN, "must be 0 or 1");
        (double[]? rowWeights, double[]? entryWeights) = weights?.Length == table.Values.Length
            ? (null, weights)
            : (weights, (double[]?)null);
        if (entryWeights is not null || table.Values.Any(double.IsNaN))
        {
            entryWeights = [.. table.Values.Select((value, place) => double.IsNaN(value)
                || entryWeights?[place] is double.NaN ? 0 : entryWeights?[place] ?? 1)];
        }

        CorrelationOptions options = WithCommon(new CorrelationOptions
        {
            Method = _method.Read(Parsed),
            IsCovariance = Parsed.GetValue(_covariance),
            MinEigenvalue = _floor.Read(Parsed) ?? 0,
            RowWeights = rowWeights,
            EntryWeights = entryWeights,
            Fixed = pattern is null ? null : Array.ConvertAll(pattern, mark => mark == 1),
            Lower = ReadBound(_lower, table, double.NegativeInfinity),
            Upper = ReadBound(_upper, table, double.PositiveInfinity),
        });
        int blank = Enumerable.Range(0, pattern?.Length ?? 0)
            .FirstOrDefault(place => pattern![place] == 1 && double.IsNaN(table.Values[place]), -1);
        return blank >= 0
            ? throw new UsageException(
                $"--fixed marks ({table.Labels.Quote(blank / table.Order)}, "
                + $"{table.Labels.Quote(blank % table.Order)}), which is blank.")
            : rowWeights?.Contains(0) == true ? throw new UsageException("A row's weight must be positive.")
            : options is { Method: CorrelationMethod.Newton, MaySplit: true }
                ? throw new UsageException("--method newton takes no blanks, entry weights or bounds.")
            : options;
    }

    private double[]? ReadBound(FileFlag flag, SquareTable table, double none) =>
        double.TryParse(flag.Read(Parsed), NumberStyles.Float, CultureInfo.InvariantCulture, out double bound)
            && double.IsFinite(bound)
            ? [bound]
            : ReadFile(flag, table, _ => true, "")?.Select(value => double.IsNaN(value) ? none : value).ToArray();

    private double[]? ReadFile(FileFlag flag, SquareTable table, Func<double, bool> holds, string requirement,
        bool allowsVector = false)
    {
        using LineReader? lines = flag.Read(Parsed) is { } path ? Open(path) : null;
        double[]? values = lines is null ? null : table.ReadCompanion(lines, allowsVector);
        return values is null || values.All(holds) ? values : throw lines!.ErrorAt(
            0, $"it holds {values.First(value => !holds(value))}, and its numbers {requirement}.");
    }
}
