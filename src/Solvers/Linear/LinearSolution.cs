namespace NativeSdp;

/// <summary>
/// A point X of a <see cref="LinearProblem"/> and its multipliers. At an optimum, S + Z = C - Σ y_i A_i when
/// minimising and Σ y_i A_i - C when maximising, so y_i is the objective's rate of change with right side i.
/// </summary>
public sealed class LinearSolution : IBlockStore
{
    // Entries of X: up to the first, a factor is multiplied out; past the second, full storage is taken on first use.
    private const int MostExpanded = 1 << 18, MostReserved = 1 << 23;
    private readonly AlignedArray _y;
    private ConicPoint? _point;
    private FactoredPoint? _factored;
    private bool _isFactored;

    /// <summary>Zeros in the shape of the problem as it is now, to be solved into or to be filled as a start.</summary>
    public LinearSolution(LinearProblem problem)
    {
        ArgumentNullException.ThrowIfNull(problem);
        (Layout, HasBounds, _y) = (problem.Layout, !problem.Bounds.IsEmpty, new(problem.ConstraintCount));
        _isFactored = Layout.Dimension > MostReserved && problem.HasFactor;
        (_point, _factored) = _isFactored ? (null, new FactoredPoint(Layout)) : (NewPoint(), (FactoredPoint?)null);
    }

    /// <summary>The variable.</summary>
    public BlockMatrix X => new(Layout, this, BlockPart.X);

    /// <summary>The multipliers y of the constraints.</summary>
    public Span<double> Y => _y;

    /// <summary>The multipliers of the cones: the dual slack.</summary>
    public BlockMatrix S => new(Layout, this, BlockPart.S);

    /// <summary>The multipliers of the bounds: positive at a lower bound, negative at an upper one.</summary>
    public BlockMatrix Z => new(Layout, this, BlockPart.Z);

    internal BlockLayout Layout { get; }

    internal bool HasBounds { get; }

    /// <summary>The point in full, to which a factor is multiplied out.</summary>
    internal ConicPoint Point
    {
        get
        {
            _point ??= NewPoint();
            Factored?.Expand(_point);
            _isFactored = false;
            return _point;
        }
    }

    /// <summary>Null while the point is held in full.</summary>
    internal FactoredPoint? Factored => _isFactored ? _factored : null;

    /// <summary>
    /// A new matrix R with a row for each index of a matrix block, such that R R' is that block of X. The low-rank
    /// method keeps large results in this form, so their n² entries are never formed.
    /// </summary>
    public double[,] GetFactor(int block)
    {
        Layout.CheckBlock(block);
        Guard.Range(Layout.Blocks[block].Kind == ConeKind.Psd, block, nameof(block), "the index of a matrix block");
        FactoredPoint point = Factored ?? Factorize(new([Layout.Blocks[block]]), Point.X[Layout.RangeOf(block)], 1e-14);
        double[,] factor = new double[Layout.Blocks[block].Size, point.Rank];
        for (int i = 0, first = _isFactored ? Layout.FirstNode(block) : 0; i < factor.GetLength(0); i++)
        {
            for (int j = 0; j < point.Rank; j++)
            {
                factor[i, j] = point.Row(first + i)[j];
            }
        }

        return factor;
    }

    double IBlockStore.Read(BlockPart part, int block, int row, int column)
    {
        (int place, int first) = (Layout.Place(block, row, column), Layout.FirstNode(block));
        return part == BlockPart.Z && !HasBounds ? 0
            : Factored is not { } point ? ((IBlockStore)this).Whole(part)[place]
            : part == BlockPart.X ? point.X(first + row, first + column)
            : point.S(place);
    }

    AlignedArray IBlockStore.Whole(BlockPart part) =>
        part switch { BlockPart.X => Point.X, BlockPart.S => Point.S, _ => Point.Z };

    bool IBlockStore.IsWhole => !_isFactored;

    internal static long Bytes(LinearProblem problem) =>
        sizeof(double) * (((problem.Bounds.IsEmpty ? 2L : 3L) * problem.Layout.Dimension) + problem.ConstraintCount);

    /// <summary>What the constructor and a factored result take, beside the factor and the entries of S.</summary>
    internal static long ReservedBytes(LinearProblem problem) =>
        problem.Layout.Dimension > MostReserved ? sizeof(double) * problem.ConstraintCount : Bytes(problem);

    /// <summary>The factor of X, without pivots below a share of the largest.</summary>
    internal FactoredPoint ToFactor(double floor) => Factored ?? Factorize(Layout, Point.X, floor);

    /// <summary>Takes X and S.</summary>
    internal void Store(FactoredPoint source)
    {
        _isFactored = Layout.Dimension > MostExpanded;
        if (_isFactored)
        {
            (_factored ??= new(Layout)).CopyFrom(source);
        }
        else
        {
            source.Expand(Point);
        }
    }

    internal void Clear()
    {
        if (Factored is { } factored)
        {
            factored.Reshape(0, []);
        }
        else
        {
            Point.Clear();
        }

        Y.Clear();
    }

    private static FactoredPoint Factorize(BlockLayout layout, ReadOnlySpan<double> x, double floor)
    {
        var point = new FactoredPoint(layout);
        double[] work = new double[layout.Nodes];

        // The room doubles until the rank leaves some of it unused.
        for (int room = 8; point.Factorize(x, Math.Min(room, layout.LargestOrder), floor, work) == room; room *= 2)
        {
        }

        return point;
    }

    private ConicPoint NewPoint()
    {
        MemoryBudget.Require(sizeof(double) * (HasBounds ? 3L : 2L) * Layout.Dimension, "The solution");
        return new(Layout.Dimension, _y, HasBounds);
    }
}
