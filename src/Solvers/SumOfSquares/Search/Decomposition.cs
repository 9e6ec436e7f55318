namespace NativeSdp;

/// <summary>Decides one polynomial over one basis, by the routes that its size allows.</summary>
internal sealed class Decomposition(GramBasis basis, VariableScaling scaling, GramMethod method, SharedLimits limits)
{
    // Up to here an interior-point solve costs next to nothing, and says at once which route can work.
    private const int SmallOrder = 45;
    private Face? _whole;

    /// <summary>A face known to hold all Gram matrices of the next targets.</summary>
    public Face? KnownFace { get; set; }

    public Face Whole => _whole ??= Face.Whole(basis);

    /// <summary>Each term of the polynomial is a product of the basis.</summary>
    public Verdict Decide(Polynomial polynomial, bool exactOnly = false)
    {
        if (polynomial.IsZero)
        {
            return new([], true);
        }

        Polynomial target = scaling.Apply(polynomial);
        var lowRank = new LowRankSearch(target, basis, method, limits);
        bool isSmall = basis.Order <= SmallOrder || (exactOnly && InteriorRounding.CanAfford(basis));
        WeightedSquare[]? squares = isSmall ? null : lowRank.Find(null);
        var interior = new InteriorRounding(target, limits);
        double margin = double.NaN;
        if (squares is null && InteriorRounding.CanAfford(basis))
        {
            squares = interior.Find(KnownFace ?? Whole, out margin);
        }

        if (squares is null && !exactOnly && !(margin > 0)
            && Refute(polynomial, target, margin < -1e-11 ? interior : null) is { } refutation)
        {
            return Verdict.Refuted(refutation);
        }

        if (isSmall && squares is not { Length: 1 } && !(exactOnly && squares is null && margin < -1e-9))
        {
            squares = lowRank.Find(squares?.Length) ?? squares;
        }

        return squares is null
            ? new(
                [.. lowRank.Decimals().Select(square => square with { Polynomial = scaling.Undo(square.Polynomial) })],
                false)
            : new([.. squares.Select(square => WeightedSquare.Reduced(square.Weight, scaling.Undo(square.Polynomial)))],
                true);
    }

    private SosRefutation? Refute(Polynomial polynomial, Polynomial target, InteriorRounding? interior) =>
        new NegativePoints(target).Search(limits) is { } point ? Refutations.AtPoint(polynomial, scaling.Undo(point))
        : interior?.Separate(Whole, basis) is { } values
            ? Refutations.ByFunctional(scaling.Apply(new(basis.Variables, values)), basis)
        : null;
}
