namespace NativeSdp;

/// <summary>What became of one polynomial: exact squares, evidence against, or numerical squares at best.</summary>
internal sealed record Verdict(WeightedSquare[] Squares, bool IsExact, SosRefutation? Refutation = null)
{
    public Rational LowerBound { get; init; }

    /// <summary>How far the bound may be below the best one, relative to the data.</summary>
    public double Gap { get; init; } = double.NaN;

    public static Verdict Refuted(SosRefutation refutation) => new([], false, refutation);
}
