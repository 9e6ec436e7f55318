using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// The problem as the methods see it: the nearest semidefinite matrix to G = D (input - floor I) D, where D holds the
/// roots of the row weights and brings the largest required diagonal entry to 1.
/// </summary>
internal sealed class CorrelationData
{
    private readonly CorrelationOptions _options;
    private readonly AlignedArray _target;
    private readonly double[] _roots, _scales, _required, _factors;
    private readonly double[]? _entryWeights, _lower, _upper;
    private readonly bool[]? _fixed;
    private double _floor;

    public CorrelationData(int order, CorrelationOptions options)
    {
        (Order, _options, _target) = (order, options, new((long)order * order));
        (_scales, _required, _factors, Diagonal) =
            (new double[order], new double[order], new double[order], new double[order]);
        _roots = [.. Enumerable.Range(0, order).Select(row => Math.Sqrt(options.RowWeights?[row] ?? 1))];
        (_entryWeights, _fixed) = (options.EntryWeights?.ToArray(), options.Fixed?.ToArray());
        (_lower, _upper) = (options.Lower?.ToArray(), options.Upper?.ToArray());
    }

    public int Order { get; }

    /// <summary>G, whole, with the required diagonal. Unknown entries, and rows whose diagonal is 0, are 0.</summary>
    public MatrixView Target => _target.AsMatrix(Order, Order);

    public double[] Diagonal { get; }

    /// <summary>Whether a single constraint cannot be met.</summary>
    public bool IsContradictory { get; private set; }

    /// <summary>
    /// How far the last result was from its fixed entries and bounds, relative to 1 + its diagonal's norm.
    /// </summary>
    public double Violation { get; private set; }

    public bool IsFixed(int row, int column) => row == column || _fixed?[(column * Order) + row] == true;

    public double Weight(int row, int column) => _entryWeights?[(column * Order) + row] ?? 1;

    /// <summary>The values that an entry of the scaled matrix may take.</summary>
    public (double Lower, double Upper) Range(int row, int column)
    {
        (double lower, double upper) = Bounds(row, column);
        double scale = _scales[row] * _scales[column];
        return IsFixed(row, column) ? (Target[row, column], Target[row, column]) : (lower * scale, upper * scale);
    }

    [MethodImpl(Vectors.Hot)]
    public void Load(ReadOnlySpan<double> input)
    {
        Guard.Length(input.Length, Order * Order, nameof(input));
        ChooseScales(input);
        MatrixView target = Target;
        for (int j = 0; j < Order; j++)
        {
            target[j, j] = Diagonal[j];
            for (int i = j + 1; i < Order; i++)
            {
                double value = Read(input, i, j), reach = Diagonal[i] * Diagonal[j];
                double scaled = value * _scales[i] * _scales[j];
                target[i, j] = reach > 0 ? scaled : 0;
                if (_fixed is not null || _options.HasBounds)
                {
                    (double lower, double upper) = Bounds(i, j);
                    (lower, upper) = IsFixed(i, j) ? (Math.Max(lower, value), Math.Min(upper, value)) : (lower, upper);
                    IsContradictory |= lower > upper
                        || Math.Max(lower, -upper) * _scales[i] * _scales[j] > Math.Sqrt(reach) * (1 + 1e-12);
                }
            }
        }

        target.MirrorLower();
    }

    /// <summary>
    /// Writes a method's semidefinite matrix, given by its lower triangle, in the caller's units. Scaling its rows and
    /// columns makes the diagonal exact and keeps it semidefinite. Returns the distance from the input.
    /// </summary>
    [MethodImpl(Vectors.Hot)]
    public double Finish(MatrixView found, ReadOnlySpan<double> input, Span<double> destination)
    {
        for (int j = 0; j < Order; j++)
        {
            _factors[j] = found[j, j] > 0 && Diagonal[j] > 0 ? Math.Sqrt(Diagonal[j] / found[j, j]) / _scales[j] : 0;
        }

        (double squares, double unit) = (0, Vectors.MaxMagnitude(_required) is > 0 and double largest ? largest : 1);
        for (int j = 0; j < Order; j++)
        {
            found[j, j] = _required[j];
            for (int i = j + 1; i < Order; i++)
            {
                double value = found[i, j] *= _factors[i] * _factors[j];
                double miss = _fixed is null && !_options.HasBounds ? 0 : (value - Nearest(value, input, i, j)) / unit;
                squares += 2 * miss * miss;
            }
        }

        // Entries that are off by no more than rounding are made exact, which costs the eigenvalues no more.
        double violation = Math.Sqrt(squares) * unit, distance = 0;
        bool snaps = squares > 0
            && violation <= Math.Min(1e-13 * Order * unit, _floor > 0 ? _floor / 2 : double.MaxValue);
        for (int j = 0; j < Order; j++)
        {
            for (int i = j; i < Order; i++)
            {
                found[i, j] = snaps && i > j ? Nearest(found[i, j], input, i, j) : found[i, j];
                double weight = Weight(i, j) * _roots[i] * _roots[j];
                double change = weight > 0 && !double.IsNaN(input[(j * Order) + i])
                    ? weight * (found[i, j] - input[(j * Order) + i]) / unit
                    : 0;
                distance += (i == j ? 1 : 2) * change * change;
            }
        }

        found.MirrorLower();
        found.Data.CopyTo(destination);
        Violation = snaps ? 0 : violation / (1 + Vectors.Norm(_required));
        return Math.Sqrt(distance) * unit;
    }

    private (double Lower, double Upper) Bounds(int row, int column) => (
        _lower?[_lower.Length == 1 ? 0 : (column * Order) + row] ?? double.NegativeInfinity,
        _upper?[_upper.Length == 1 ? 0 : (column * Order) + row] ?? double.PositiveInfinity);

    private double Nearest(double value, ReadOnlySpan<double> input, int row, int column) => IsFixed(row, column)
        ? Read(input, row, column)
        : Math.Min(Math.Max(value, Bounds(row, column).Lower), Bounds(row, column).Upper);

    private void ChooseScales(ReadOnlySpan<double> input)
    {
        (double least, double most) = (double.MaxValue, 0);
        for (int j = 0; j < Order; j++)
        {
            double given = input[j * (Order + 1)];
            bool isUnknown = double.IsNaN(given) && Weight(j, j) == 0 && !_options.IsCovariance;
            if (!(double.IsFinite(given) || isUnknown) || (_options.IsCovariance && given < 0))
            {
                throw new ArgumentException(
                    Guard.Text(
                        $"The diagonal entry ({j}, {j}) is {given}, and must be "
                        + $"finite{(_options.IsCovariance ? " and not negative" : "")}."), nameof(input));
            }

            _required[j] = _options.IsCovariance ? given : 1;
            (least, most) = (Math.Min(least, _required[j]), Math.Max(most, _required[j]));
        }

        // A floor below the rounding error of the result would not let a factorisation succeed.
        _floor = _options.MinEigenvalue > 0 ? Math.Min(Math.Max(_options.MinEigenvalue, 2e-15 * Order * most), least)
            : 0;
        (IsContradictory, most) = (_options.MinEigenvalue > least, 0);
        for (int j = 0; j < Order; j++)
        {
            most = Math.Max(most, (_required[j] - _floor) * _roots[j] * _roots[j]);
        }

        for (int j = 0; j < Order; j++)
        {
            _scales[j] = _roots[j] / Math.Sqrt(most > 0 ? most : 1);
            Diagonal[j] = (_required[j] - _floor) * _scales[j] * _scales[j];
        }
    }

    /// <summary>The mean of an entry and its mirror image, which may differ by rounding; 0 if it is unknown.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Read(ReadOnlySpan<double> input, int row, int column)
    {
        (double value, double mirror) = (input[(column * Order) + row], input[(row * Order) + column]);
        return value == mirror && double.IsFinite(value) ? value : ReadUneven(value, mirror, row, column);
    }

    private double ReadUneven(double value, double mirror, int row, int column) =>
        double.IsFinite(value - mirror) && Math.Abs(value - mirror) <= 1e-8 * Math.Max(
            Math.Abs(value), Math.Sqrt(_required[row]) * Math.Sqrt(_required[column]))
            ? value + ((mirror - value) / 2)
        : double.IsNaN(value) && double.IsNaN(mirror) && Weight(row, column) == 0 && !IsFixed(row, column) ? 0
        : throw new ArgumentException(Guard.Text(
            $"The entry ({column}, {row}) is {value} and its mirror image is {mirror}. They must be finite and equal, "
            + $"or both NaN at a weight of 0."));
}
