namespace NativeSdp;

/// <summary>
/// The iterate X = R R' that all methods work on, with its residual A(X) - b. The data is scaled to a size near 1.
/// </summary>
internal sealed class GramPoint
{
    private readonly FactorRotation _rotation;
    private double _givenNorm;

    public GramPoint(GramOperator map, int maxRank, Workers workers)
    {
        int width = RowBlock.WidthFor(maxRank);
        (Map, Factor, B, Residual) = (map, new(map.Order, maxRank), new(map.Count), new(map.Count));
        (Scratch, Measured, Shared) = (new((long)map.Order * width), new(map.Count), new(workers));
        _rotation = new(width);
    }

    public GramOperator Map { get; }

    public SharedVectors Shared { get; }

    public GramFactor Factor { get; }

    public RowBlock Block => Factor.Block;

    public int Rank => Factor.Rank;

    public AlignedArray B { get; }

    public double NormB { get; private set; }

    /// <summary>What the factor is multiplied by to give the caller's; a power of 2.</summary>
    public double Unit { get; private set; }

    public AlignedArray Residual { get; }

    public double ResidualNorm { get; private set; }

    /// <summary>|A(X) - b| / |b|, for the constraints as scaled here or as given, whichever is larger.</summary>
    public double Error { get; private set; }

    /// <summary>|A(X) - b| / (1 + |b|) in the caller's units.</summary>
    public double ReportedError { get; private set; }

    public double Trace => Vectors.Dot(Block.Span, Block.Span);

    /// <summary>The trace, or about that of the smallest matrix that could measure as b.</summary>
    public double TypicalTrace => Math.Max(Trace, NormB / Math.Sqrt(Map.MeanMass * Map.Order));

    /// <summary>Words the progress for a problem that is solved as a Gram problem.</summary>
    public Func<Residuals>? Describe { get; set; }

    /// <summary>The trace and the error, in the caller's units.</summary>
    public Residuals Progress => Describe?.Invoke() ?? new(Trace * Unit * Unit, ReportedError, double.NaN, double.NaN);

    /// <summary>The eigenvalues of X, descending, after <see cref="TryDiagonalize"/>.</summary>
    public Span<double> Spectrum => _rotation.Squares[..Rank];

    /// <summary>Room for a factor, free for any method to use between calls.</summary>
    public AlignedArray Scratch { get; }

    /// <summary>Room for a measurement, likewise.</summary>
    public AlignedArray Measured { get; }

    public static long Bytes(long order, long count, int maxRank) =>
        (2 * GramFactor.Bytes(order, maxRank)) + FactorRotation.Bytes(RowBlock.WidthFor(maxRank))
            + (3 * sizeof(double) * count);

    /// <summary>Takes the caller's values, and starts from zero.</summary>
    public void Reset(ReadOnlySpan<double> values, bool areDistances)
    {
        double largest = Map.Shards.Max(Vectors.MaxMagnitude(values));
        Unit = largest > 0 ? Math.ScaleB(1, Math.Max(Math.ILogB(largest), -1022) / (areDistances ? 1 : 2)) : 1;
        Span<double> b = B;
        Vectors.Scale(1 / Unit, values, b);
        if (areDistances)
        {
            Vectors.Multiply(b, b, b);
        }
        else
        {
            Vectors.Scale(1 / Unit, b);
        }

        _givenNorm = Map.Shards.Norm(b);
        if (Map.Scales is { } scales)
        {
            Vectors.Multiply(b, scales, b);
        }

        NormB = Map.Shards.Norm(b);
        Truncate(0);
    }

    /// <summary>The inner product of two measurements, over all shards.</summary>
    public double Dot(Span<double> x, Span<double> y) => Map.Shards.Sum(Shared.Dot(x, y));

    /// <summary>μ trace X + |A(X) - b|² / 2.</summary>
    public double Objective(double penalty) => (penalty == 0 ? 0 : penalty * Trace) + (ResidualNorm * ResidualNorm / 2);

    /// <summary>|(S + μI) R| / |R| for S = A*(residual): how far the factor is from stationary.</summary>
    public double Stationarity(double penalty)
    {
        Descent(penalty, Block.In(Scratch));
        return Rank == 0 ? 0 : Vectors.Norm(Block.In(Scratch).Span) / Vectors.Norm(Block.Span);
    }

    /// <summary>Writes -(S + μI) R, and leaves S loaded.</summary>
    public void Descent(double penalty, RowBlock result)
    {
        Map.LoadAdjoint(Residual);
        Map.MultiplyAdjoint(Block, result);
        Vectors.Combine(-1, result.Span, -penalty, Block.Span, result.Span);
    }

    public double LargestMisfit(bool areDistances)
    {
        if (!areDistances && Map.Scales is null)
        {
            return Map.Shards.Max(Vectors.MaxMagnitude(Residual)) * Unit * Unit;
        }

        double largest = 0;
        Span<double> residual = Residual, b = B;
        for (int k = 0; k < residual.Length; k++)
        {
            double misfit = areDistances
                ? Math.Sqrt(Math.Max(0, b[k] + residual[k])) - Math.Sqrt(b[k])
                : residual[k] / (Map.Scales?[k] ?? 1) * Unit;
            largest = Math.Max(largest, Math.Abs(misfit) * Unit);
        }

        return Map.Shards.Max(largest);
    }

    public void Load(GramFactor factor, double scale = 1)
    {
        Factor.CopyFrom(factor, scale);
        if (Map.IgnoresTranslation)
        {
            Block.Centre();
        }

        Refresh();
    }

    public void Truncate(int rank)
    {
        Factor.Reshape(rank, rank);
        Refresh();
    }

    /// <summary>Computes the residual from the factor.</summary>
    public void Refresh()
    {
        if (Rank == 0)
        {
            Residual.Span.Clear();
        }
        else
        {
            Map.Measure(Block, Block, Residual);
        }

        AddToResidual(-1, B);
    }

    /// <summary>For a change of the factor whose measurement is at hand.</summary>
    public void AddToResidual(double weight, Span<double> change)
    {
        Shared.Add(weight, change, Residual);
        double given = ResidualNorm = Math.Sqrt(Dot(Residual, Residual));
        if (Map.Scales is { } scales)
        {
            given = 0;
            for (int k = 0; k < scales.Length; k++)
            {
                given += Residual[k] / scales[k] * (Residual[k] / scales[k]);
            }

            given = Math.Sqrt(given);
        }

        Error = ResidualNorm == 0 ? 0 : Math.Max(ResidualNorm / NormB, given / _givenNorm);
        ReportedError = given / ((1 / Unit / Unit) + _givenNorm);
    }

    /// <summary>Rotates R to orthogonal columns, the longest first. X stays as it is.</summary>
    public bool TryDiagonalize() => Rank == 0
        || (Map.Split > 0
            ? _rotation.TryBalance(Block, Rank, Map.Split, Scratch)
            : _rotation.TryRotate(Block, Rank, Scratch));
}
