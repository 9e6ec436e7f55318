namespace NativeSdp;

/// <summary>
/// The optimality conditions A x = b and x + s - √((x - s)² + ε²) = 0 in (x, y), where s = c - A'y. A Newton step
/// eliminates dx = r + H (r - ds), which leaves a system of the order of the constraints.
/// </summary>
internal sealed class SmoothedOptimality : ISmoothedEquations
{
    private readonly BoundRows _problem;
    private readonly SolveControl _control;
    private readonly SmoothedCones _cones;
    private readonly SchurSystem _system;
    private readonly SparseMatrix _columns;
    private readonly int[][] _rowsOfBlocks;
    private readonly AlignedArray _x, _s, _projection, _work, _rowResidual, _rowWork;

    public SmoothedOptimality(BoundRows problem, SolveControl control)
    {
        BlockLayout layout = problem.Layout;
        (_problem, _control, _cones, _columns) = (problem, control, new(layout), problem.A.Transpose());
        _system = new(_columns, layout.FreePlaces());
        _rowsOfBlocks = [.. Enumerable.Range(0, layout.Blocks.Length).Select(RowsOf)];
        (_x, _s, _projection, _work) =
            (new(layout.Dimension), new(layout.Dimension), new(layout.Dimension), new(layout.Dimension));
        (_rowResidual, _rowWork) = (new(problem.A.Rows), new(problem.A.Rows));
        Unit = Math.Sqrt(layout.Blocks.ToArray().Sum(block => block.Kind == ConeKind.SecondOrder ? 2.0 : block.Size));
    }

    /// <summary>b and c are taken times this, so that eigenvalues are of the size of the first ε.</summary>
    public double Unit { get; }

    public int? Rank => _cones.Rank;

    private BlockLayout Layout => _problem.Layout;

    public double Evaluate(double epsilon, ReadOnlySpan<double> point)
    {
        point[.._x.Length].CopyTo(_x);
        Vectors.Scale(Unit, _problem.C, _s);
        _problem.A.AddTransposed(-1, point[_x.Length..], _s);
        Vectors.Combine(1, _x, -1, _s, _work);
        if (!Vectors.AreFinite(_work) || !_cones.TryDecompose(epsilon, _work))
        {
            return double.PositiveInfinity;
        }

        _cones.Compose(0, _projection);
        CopyFree(_work, _projection);
        Vectors.Combine(2, _x, -2, _projection, _work);
        _problem.A.Multiply(_x, _rowResidual);
        Vectors.Combine(Unit, _problem.B, -1, _rowResidual, _rowResidual);
        return Vectors.Dot(_work, _work) + Vectors.Dot(_rowResidual, _rowResidual);
    }

    public bool TrySolve(double epsilonStep, Span<double> step)
    {
        Span<double> dx = step[.._x.Length], dy = step[_x.Length..];
        if (!TryFactor())
        {
            return false;
        }

        // r = p + p_ε dε - x, and no r on the free entries, where s + ds = 0 instead.
        _cones.Compose(epsilonStep, dx);
        CopyFree(_x, dx);
        Vectors.AddScaled(-1, _x, dx);
        dx.CopyTo(_work);
        AddWeighted(dx);
        dy.Clear();

        // The later rounds refine A dx = b - A x, which the spread of H spoils.
        for (int round = 0; round < 3; round++)
        {
            _problem.A.Multiply(dx, _rowWork);
            Vectors.Combine(1, _rowResidual, -1, _rowWork, _rowWork);
            _system.Solve(_rowWork, round == 0 ? _s.Span : default, dx);
            Vectors.AddScaled(1, _rowWork, dy);
            _work.Span.Clear();
            _problem.A.AddTransposed(1, _rowWork, _work);
            AddWeighted(dx);
        }

        return true;
    }

    /// <summary>The last point with X = p(x - s) and S = p(s - x), which are in their cones.</summary>
    public void Extract(ReadOnlySpan<double> y, ConicPoint point)
    {
        Vectors.Scale(1 / Unit, _projection, point.X);
        Vectors.Combine(1 / Unit, _s, -1 / Unit, _x, point.S);
        Vectors.AddScaled(1, point.X, point.S);
        Vectors.Scale(1 / Unit, y, point.Y);
        _work.Span.Clear();
        CopyFree(_work, point.S);
    }

    public void Reset() => _system.Reset();

    private int[] RowsOf(int block)
    {
        HashSet<int> rows = [];
        for (int place = Layout.RangeOf(block).Start.Value; place < Layout.RangeOf(block).End.Value; place++)
        {
            rows.UnionWith(_columns.IndicesOf(place).ToArray());
        }

        return [.. rows.Order()];
    }

    private void CopyFree(ReadOnlySpan<double> source, Span<double> target)
    {
        for (int block = 0; block < Layout.Blocks.Length; block++)
        {
            if (Layout.Blocks[block].Kind == ConeKind.Free)
            {
                source[Layout.RangeOf(block)].CopyTo(target[Layout.RangeOf(block)]);
            }
        }
    }

    /// <summary>sum += H times the work vector.</summary>
    private void AddWeighted(Span<double> sum)
    {
        for (int block = 0; block < Layout.Blocks.Length; block++)
        {
            if (Layout.Blocks[block].Kind != ConeKind.Free)
            {
                _cones.Weigh(block, _work[Layout.RangeOf(block)]);
                Vectors.AddScaled(1, _work[Layout.RangeOf(block)], sum[Layout.RangeOf(block)]);
            }
        }
    }

    private bool TryFactor()
    {
        _system.Matrix.Clear();
        for (int block = 0; block < Layout.Blocks.Length; block++)
        {
            (ConeKind kind, int first) = (Layout.Blocks[block].Kind, Layout.RangeOf(block).Start.Value);
            for (int k = 0; kind == ConeKind.Nonnegative && k < Layout.Blocks[block].Size; k++)
            {
                ConeBarrier.AddColumn(_columns, first + k, _cones.WeightAt(block, k), _system.Matrix);
            }

            foreach (int row in kind is ConeKind.Psd or ConeKind.SecondOrder ? _rowsOfBlocks[block] : [])
            {
                if (_control.Interruption is not null)
                {
                    return false;
                }

                Span<double> part = _work[Layout.RangeOf(block)];
                _problem.A.CopyRow(row, first, part);
                _cones.Weigh(block, part);
                _columns.AddTransposedRows(first, part, _system.Matrix.Column(row));
            }
        }

        return _system.TryFactor();
    }
}
