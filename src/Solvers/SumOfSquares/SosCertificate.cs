namespace NativeSdp;

/// <summary>Multiplier * (Polynomial - LowerBound) = the sum of the squares.</summary>
public sealed class SosCertificate
{
    internal SosCertificate(Polynomial polynomial, SosMultiplier multiplier, Rational lowerBound,
        WeightedSquare[] squares, bool isExact)
    {
        (Polynomial, Multiplier, MultiplierSquares) = (polynomial, multiplier.Polynomial, multiplier.Squares);
        (LowerBound, Squares, IsExact) = (lowerBound, squares, isExact);
    }

    /// <summary>The polynomial that was asked about.</summary>
    public Polynomial Polynomial { get; }

    /// <summary>1 unless one was asked for.</summary>
    public Polynomial Multiplier { get; }

    /// <summary>0 unless one was asked for.</summary>
    public Rational LowerBound { get; }

    /// <summary>As few as were found.</summary>
    public IReadOnlyList<WeightedSquare> Squares { get; }

    /// <summary>Squares that add up to the multiplier exactly, so it is nowhere negative.</summary>
    public IReadOnlyList<WeightedSquare> MultiplierSquares { get; }

    /// <summary>
    /// Whether the identity was checked in rational arithmetic. If not, it holds to the report's residual.
    /// </summary>
    public bool IsExact { get; }
}
