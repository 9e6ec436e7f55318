namespace NativeSdp;

/// <summary>
/// What the methods are expected to cost on a problem, from its sizes and counts of entries. The unit is one indexed
/// multiplication, about a nanosecond; only the ratios matter.
/// </summary>
internal readonly struct MethodCosts
{
    /// <summary>One multiplication in a product with a factor, which is vectorised.</summary>
    public const double FactorProduct = 0.15;

    // An operation in BLAS on matrices, and the steps of a typical interior-point solve.
    private const double Flop = 0.025, InteriorSteps = 20;

    public MethodCosts(SparseData data, int rows, BlockLayout layout, long bounds)
    {
        (double cubes, double entries, double small) = (0, data.A.Count + bounds, 0);
        foreach (Cone block in layout.Blocks)
        {
            cubes += block.Kind == ConeKind.Psd ? Math.Pow(block.Size, 3) : 0;
            small += block.Kind == ConeKind.Psd && block.Size > 1 ? 2000 + (60.0 * block.Size * block.Size) : 0;
        }

        // Each row of the Schur complement reads half of A, in vector lanes.
        double order = rows + bounds;
        double schur = (Flop * order * order * order / 3) + (3 * order * order) + (FactorProduct * order * entries);
        InteriorPoint = InteriorSteps * (schur + (12 * Flop * cubes) + (2 * small) + (30.0 * layout.Dimension));

        // More entries than places means that A A' is far from diagonal, and its factor dense.
        RowsOverlap = data.A.Count > 4.0 * rows && data.A.Count > layout.Dimension;
        Adm = (3 * Flop * cubes) + (small / 2) + (5.0 * layout.Dimension) + (3.0 * data.A.Count)
            + (RowsOverlap ? 0.3 * rows * rows : 10.0 * rows);
    }

    /// <summary>A whole solve.</summary>
    public double InteriorPoint { get; }

    /// <summary>One iteration of the alternating direction method.</summary>
    public double Adm { get; }

    public bool RowsOverlap { get; }
}
