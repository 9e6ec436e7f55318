namespace NativeSdp;

/// <summary>
/// M dy + F dz = r with F'dy = g, where M = A H A' and F holds the columns of the free variables z. It factors
/// M + γ F F', which is definite even where only free variables hold a row up, and then the complement of F.
/// </summary>
internal sealed class SchurSystem
{
    /// <summary>The largest order whose square fits in one array.</summary>
    public const int MostRows = 46_000;

    private readonly SparseMatrix _columns;
    private readonly int[] _free;
    private readonly int _rows;
    private readonly AlignedArray _matrix, _diagonal, _solvedFree, _complement, _freeStep;
    private double _weight, _shift;

    public SchurSystem(SparseMatrix columns, int[] free)
    {
        (_columns, _free, _rows) = (columns, free, columns.Columns);
        MemoryBudget.RequireArrays(0, (long)_rows * Math.Max(_rows, free.Length), "The Schur complement");
        (_matrix, _diagonal) = (new((long)_rows * _rows), new(Math.Max(_rows, free.Length)));
        (_solvedFree, _complement) = (new((long)_rows * free.Length), new((long)free.Length * free.Length));
        _freeStep = new(free.Length);
    }

    /// <summary>Where M's lower triangle is added up.</summary>
    public MatrixView Matrix => _matrix.AsMatrix(_rows, _rows);

    private MatrixView SolvedFree => _solvedFree.AsMatrix(_rows, _free.Length);

    private MatrixView Complement => _complement.AsMatrix(_free.Length, _free.Length);

    public static long Bytes(long rows, long free) =>
        (long)Math.Min(1e18, sizeof(double) * (rows + free + 1.0) * (rows + free));

    public void Reset() => _shift = 0;

    /// <summary>The factor gave a poor solution, so the next one gets a larger shift.</summary>
    public void Distrust() => _shift = Math.Clamp(100 * _shift, 1e-13, 1e-9);

    public bool TryFactor()
    {
        _weight = 0;
        for (int k = 0; k < _rows && _free.Length > 0; k++)
        {
            _weight += Matrix[k, k] / _rows;
        }

        _weight = _weight > 0 ? _weight : 1;
        SolvedFree.Clear();
        for (int j = 0; j < _free.Length; j++)
        {
            ConeBarrier.AddColumn(_columns, _free[j], _weight, Matrix);
            AddFreeColumn(1, j, SolvedFree.Column(j));
        }

        _shift /= 10;
        if (!TryFactorShifted(Matrix, ref _shift))
        {
            return false;
        }

        double freeShift = 1e-14;
        Blas.SolveTriangular(Matrix, SolvedFree);
        Blas.Gram(SolvedFree, Complement, transpose: true);
        return TryFactorShifted(Complement, ref freeShift);
    }

    /// <summary>
    /// Turns r into dy, and adds dz to dx. The free entries of the dual residual are g; none stand for 0.
    /// </summary>
    public void Solve(Span<double> rightSide, ReadOnlySpan<double> dualResidual, Span<double> dx)
    {
        var dy = new MatrixView(rightSide, _rows, 1);
        for (int j = 0; j < _free.Length; j++)
        {
            _freeStep[j] = dualResidual.IsEmpty ? 0 : dualResidual[_free[j]];
            AddFreeColumn(_weight * _freeStep[j], j, rightSide);
        }

        Blas.SolveTriangular(Matrix, dy);
        if (_free.Length > 0)
        {
            Blas.Multiply(SolvedFree, rightSide, _freeStep, transpose: true, beta: -1);
            Cholesky.Solve(Complement, _freeStep.AsMatrix(_free.Length, 1));
            Blas.Multiply(SolvedFree, _freeStep, rightSide, alpha: -1, beta: 1);
        }

        Blas.SolveTriangular(Matrix, dy, transpose: true);
        for (int j = 0; j < _free.Length; j++)
        {
            dx[_free[j]] += _freeStep[j];
        }
    }

    private void AddFreeColumn(double weight, int index, Span<double> target)
    {
        ReadOnlySpan<int> rows = _columns.IndicesOf(_free[index]);
        for (int k = 0; k < rows.Length; k++)
        {
            target[rows[k]] += weight * _columns.ValuesOf(_free[index])[k];
        }
    }

    /// <summary>
    /// Raises the diagonal by the least share that works, which dependent rows and the last iterations need. The upper
    /// triangle keeps the matrix between attempts.
    /// </summary>
    private bool TryFactorShifted(MatrixView matrix, ref double shift)
    {
        matrix.MirrorLower();
        double largest = 0;
        for (int k = 0; k < matrix.Rows; k++)
        {
            largest = Math.Max(largest, _diagonal[k] = matrix[k, k]);
        }

        for (; shift < 1e-3; shift = Math.Max(30 * shift, 1e-15))
        {
            for (int k = 0; k < matrix.Rows; k++)
            {
                matrix[k, k] = _diagonal[k] > 0 ? _diagonal[k] * (1 + shift) : largest > 0 ? 1e-12 * largest : 1e-12;
            }

            if (Cholesky.TryFactor(matrix))
            {
                return true;
            }

            matrix.MirrorUpper();
        }

        return false;
    }
}
