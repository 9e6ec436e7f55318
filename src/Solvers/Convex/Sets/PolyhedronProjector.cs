namespace NativeSdp;

/// <summary>
/// All linear constraints. The nearest point is x - A'u for multipliers u, found by ascent on the dual from the last
/// ones: the equalities together, by a factorisation, and the inequalities one at a time, as Hildreth does.
/// </summary>
internal sealed class PolyhedronProjector : Projector
{
    private const int MostSweeps = 500;
    private readonly SparseMatrix _equalities, _inequalities;
    private readonly NormalEquations _equations;
    private readonly double[] _equalSides, _bounds, _boundMultipliers;
    private readonly AlignedArray _misses;

    public PolyhedronProjector(int order, (MatrixEntry[] Form, bool IsEquality, double RightSide)[] rows)
    {
        (_equalities, _equalSides) = Normalize(order, [.. rows.Where(row => row.IsEquality)]);
        (_inequalities, _bounds) = Normalize(order, [.. rows.Where(row => !row.IsEquality)]);
        (_boundMultipliers, _misses) = (new double[_bounds.Length], new(_equalSides.Length));
        _equations = NormalEquations.TryFactor(_equalities, MemoryBudget.Available / 2)
            ?? throw new InsufficientMemoryException("The factor of the linear equalities does not fit in memory.");
    }

    public override void Reset() => Array.Clear(_boundMultipliers);

    public override void Project(Span<double> x, double accuracy)
    {
        _inequalities.AddTransposed(-1, _boundMultipliers, x);
        (double moved, double earlier, double length) = (double.PositiveInfinity, 0, 0);
        for (int sweep = 0; sweep < MostSweeps && moved > accuracy && !(sweep > 3 && _bounds.Length == 0); sweep++)
        {
            (earlier, moved) = (moved, double.Hypot(MeetEqualities(x), MeetInequalities(x)));
            length = sweep == 0 ? Vectors.Norm(x) + moved : length;
        }

        // Sweeps that repeat one step exactly will never end: the constraints contradict each other.
        Shortfall = moved;
        IsEmpty = moved > Math.Max(accuracy, 1e-6 * length) && Math.Abs(earlier - moved) <= 1e-9 * moved;
    }

    private static (SparseMatrix Rows, double[] Sides) Normalize(
        int order, (MatrixEntry[] Form, bool IsEquality, double RightSide)[] rows)
    {
        SparseMatrix matrix = LinearForms.Rows(order, [.. rows.Select(row => row.Form)]);
        double[] sides = new double[rows.Length];
        for (int k = 0; k < rows.Length; k++)
        {
            double norm = Vectors.Norm(matrix.ValuesOf(k)) is > 0 and double length ? length : 1;
            Vectors.Scale(1 / norm, matrix.ValuesOf(k));
            sides[k] = rows[k].RightSide / norm;
        }

        return (matrix, sides);
    }

    private double MeetEqualities(Span<double> x)
    {
        _equalities.Multiply(x, _misses);
        Vectors.AddScaled(-1, _equalSides, _misses);
        double miss = Vectors.Norm(_misses);
        _equations.Solve(_misses);
        _equalities.AddTransposed(-1, _misses, x);
        return miss;
    }

    private double MeetInequalities(Span<double> x)
    {
        double squares = 0;
        for (int row = 0; row < _bounds.Length; row++)
        {
            ReadOnlySpan<int> places = _inequalities.IndicesOf(row);
            ReadOnlySpan<double> values = _inequalities.ValuesOf(row);
            double excess = -_bounds[row];
            for (int k = 0; k < places.Length; k++)
            {
                excess += values[k] * x[places[k]];
            }

            double step = Math.Max(excess, -_boundMultipliers[row]);
            (_boundMultipliers[row], squares) = (_boundMultipliers[row] + step, squares + (step * step));
            for (int k = 0; k < places.Length && step != 0; k++)
            {
                x[places[k]] -= step * values[k];
            }
        }

        return Math.Sqrt(squares);
    }
}
