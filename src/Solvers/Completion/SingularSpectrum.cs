namespace NativeSdp;

/// <summary>
/// The singular values of G = X + A*(d), sparse plus low rank, from the eigenvalues of G'G on the shorter side. G is
/// formed only where one process has all entries, it takes little more room than they do, and the rank is a good part
/// of that side.
/// </summary>
internal sealed class SingularSpectrum : ISymmetricOperator
{
    private readonly GramPoint _point;
    private readonly PairPattern? _pairs;
    private readonly OperatorSpectrum _spectrum;
    private readonly AlignedArray _near, _far, _overlap, _dense, _square;
    private readonly int _columns, _rows, _maxWidth;
    private double _threshold;
    private bool _hasLowRank, _isDense;

    public SingularSpectrum(GramPoint point, PairPattern? pairs)
    {
        (_point, _pairs, _columns, _rows) = (point, pairs, point.Map.Split, point.Map.Order - point.Map.Split);
        (Order, _maxWidth) = (Math.Min(_rows, _columns), RowBlock.WidthFor(point.Factor.MaxRank));
        _spectrum = new(Order, point.Factor.MaxRank);
        (_near, _far) = (new((long)point.Map.Order * _maxWidth), new((long)point.Map.Order * _maxWidth));
        _overlap = new((long)_maxWidth * _maxWidth);
        if (MayForm(_rows, _columns, pairs))
        {
            (_dense, _square) = (new((long)_rows * _columns), new((long)Order * Order));
        }
    }

    public int Order { get; }

    private bool ColumnsAreShorter => _columns <= _rows;

    /// <summary>G', so that a row of G is contiguous.</summary>
    private MatrixView Dense => _dense.AsMatrix(_columns, _rows);

    public static bool MayForm(long rows, long columns, PairPattern? pairs) => pairs is { Shards.IsWhole: true }
        && rows * columns <= Math.Min(Math.Max(8L * pairs.Count, 1 << 20), AlignedArray.MaxLength);

    public static long Bytes(int rows, int columns, PairPattern? pairs, int maxRank) =>
        OperatorSpectrum.Bytes(Math.Min(rows, columns), maxRank) + (3 * GramFactor.Bytes((long)rows + columns, maxRank))
        + (MayForm(rows, columns, pairs) ? sizeof(double) * Math.Min(rows, columns) * ((long)rows + columns) : 0);

    public void Reset() => _spectrum.Reset();

    /// <summary>The norm of A*(multipliers), to an accuracy of its square; NaN on failure.</summary>
    public double Norm(AlignedArray multipliers, double accuracy)
    {
        Attach(multipliers, hasLowRank: false, threshold: 0, Order <= 300);
        bool found = _spectrum.TryFindLeading(this, 1, accuracy);
        double norm = found ? Math.Sqrt(Math.Max(0, _spectrum.Values[0])) : double.NaN;
        _spectrum.Reset();
        return norm;
    }

    /// <summary>
    /// Replaces X by X + A*(step) with its singular values lowered by the threshold: the paper's (36).
    /// </summary>
    public bool TryShrink(AlignedArray step, double threshold, double accuracy)
    {
        Attach(step, hasLowRank: _point.Rank > 0, threshold, Order <= 16 * (_point.Rank + 8));
        if (!_spectrum.TryFindPositive(this, _point.Factor.MaxRank, 2 * threshold * accuracy))
        {
            return false;
        }

        int rank = _spectrum.Count;
        RowBlock near = new(_near, _point.Map.Order, RowBlock.WidthFor(rank)), far = near.In(_far);
        LoadShortSide(_spectrum.Vectors, near);
        Multiply(near, far, toShortSide: false);
        _point.Factor.Reshape(0, rank);
        for (int j = 0; j < rank; j++)
        {
            double value = Math.Sqrt(_spectrum.Values[j] + (threshold * threshold));
            _overlap[j] = Math.Sqrt(_spectrum.Values[j] / (value + threshold));
            _overlap[rank + j] = _overlap[j] / value;
        }

        for (int i = 0; i < near.Rows; i++)
        {
            bool isShort = (i < _columns) == ColumnsAreShorter;
            Vectors.Multiply((isShort ? near : far).Row(i)[..rank], _overlap.Span.Slice(isShort ? 0 : rank, rank),
                _point.Block.Row(i)[..rank]);
        }

        _point.Refresh();
        return true;
    }

    /// <summary>G'G - threshold².</summary>
    public void Apply(MatrixView block, MatrixView result)
    {
        if (_isDense)
        {
            Blas.MultiplySymmetric(_square.AsMatrix(Order, Order), block, result);
        }

        for (int first = 0; !_isDense && first < block.Columns; first += _maxWidth)
        {
            int count = Math.Min(_maxWidth, block.Columns - first);
            RowBlock near = new(_near, _point.Map.Order, count == 1 ? 1 : RowBlock.WidthFor(count)),
                far = near.In(_far);
            LoadShortSide(block.ColumnRange(first, count), near);
            Multiply(near, far, toShortSide: false);
            Multiply(far, near, toShortSide: true);
            Side(near, isShort: true).RowRange(0, count).TransposeTo(result.ColumnRange(first, count));
        }

        for (int j = 0; j < block.Columns; j++)
        {
            Vectors.AddScaled(-_threshold * _threshold, block.Column(j), result.Column(j));
        }
    }

    private MatrixView Side(RowBlock block, bool isShort) => isShort == ColumnsAreShorter
        ? block.Transposed.ColumnRange(0, _columns)
        : block.Transposed.ColumnRange(_columns, _rows);

    private void LoadShortSide(MatrixView vectors, RowBlock block)
    {
        block.Span.Clear();
        vectors.TransposeTo(Side(block, isShort: true).RowRange(0, vectors.Columns));
    }

    private void Attach(AlignedArray multipliers, bool hasLowRank, double threshold, bool prefersDense)
    {
        (_hasLowRank, _threshold, _isDense) = (hasLowRank, threshold, prefersDense && _dense.Length > 0);
        if (!_isDense)
        {
            _point.Map.LoadAdjoint(multipliers);
            return;
        }

        MatrixView factor = _point.Block.Transposed.RowRange(0, hasLowRank ? _point.Rank : 0), dense = Dense;
        Blas.Multiply(factor.ColumnRange(0, _columns), factor.ColumnRange(_columns, _rows), dense, transposeA: true);
        for (int row = 0; row < _rows; row++)
        {
            RowKernels.AddAt(multipliers.Span[_pairs!.Lower.Start(_columns + row)..],
                _pairs.Lower.IndicesOf(_columns + row), dense.Column(row));
        }

        Blas.Gram(dense, _square.AsMatrix(Order, Order), transpose: !ColumnsAreShorter);
    }

    /// <summary>One side of the result takes G or G' times the other side of the block.</summary>
    private void Multiply(RowBlock block, RowBlock result, bool toShortSide)
    {
        MatrixView from = Side(block, !toShortSide), to = Side(result, toShortSide);
        bool toColumns = toShortSide == ColumnsAreShorter;
        if (_isDense)
        {
            Blas.Multiply(from, Dense, to, transposeB: toColumns);
            return;
        }

        // The symmetric S holds half of A*(d) on each side of its diagonal.
        _point.Map.MultiplyAdjointSide(block, result, toColumns);
        Vectors.Scale(2, to.Data);
        if (_hasLowRank)
        {
            MatrixView overlap = _overlap.AsMatrix(block.Width, _point.Block.Width);
            Blas.Multiply(from, Side(_point.Block, !toShortSide), overlap, transposeB: true);
            Blas.Multiply(overlap, Side(_point.Block, toShortSide), to, beta: 1);
        }
    }
}
