using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// A matrix block with the direction of Helmberg, Kojima and Monteiro: H(D) = sym(X D S^-1). S stays within the pattern
/// of the data, so where that is sparse a step needs only two dense products.
/// </summary>
internal sealed class MatrixBarrier : ConeBarrier
{
    private readonly int _order;
    private readonly BlockRows _rows;
    private readonly MatrixScratch _scratch;
    private readonly AlignedArray _x, _primalFactor, _dualFactor, _inverse, _secondOrder;

    public MatrixBarrier(Range range, int order, SparseMatrix columns, MatrixScratch scratch)
        : base(range)
    {
        long square = (long)order * order;
        (_order, _rows, _scratch) = (order, new(range.Start.Value, order, columns, scratch.RowCounts), scratch);
        (_x, _primalFactor, _dualFactor) = (new(square), new(square), new(square));
        (_inverse, _secondOrder) = (new(square), new(square));
    }

    public override int Degree => _order;

    public static long Bytes(long order) => (5 * sizeof(double) * order * order) + 2048;

    public override void SetIdentity(double size, Span<double> x)
    {
        x.Clear();
        for (int j = 0; j < _order; j++)
        {
            x[(int)PackedTriangle.Place(_order, j, j)] = size;
        }
    }

    public override bool TrySetPrimal(ReadOnlySpan<double> x)
    {
        PackedTriangle.Unpack(x, Square(_x));
        Square(_x).CopyLowerTo(Square(_primalFactor));
        Square(_x).MirrorLower();
        return Cholesky.TryFactor(Square(_primalFactor));
    }

    public override bool TrySetDual(ReadOnlySpan<double> s)
    {
        PackedTriangle.Unpack(s, Square(_dualFactor));
        return Cholesky.TryFactor(Square(_dualFactor));
    }

    public override void AddSchur(MatrixView schur)
    {
        Square(_dualFactor).CopyLowerTo(Square(_inverse));
        Cholesky.Invert(Square(_inverse));
        Square(_inverse).MirrorLower();
        _rows.AddSchur(Square(_x), Square(_inverse), _scratch, schur);
    }

    /// <summary>dX = target S^-1 - X - sym((X dS + second order) S^-1).</summary>
    public override void Respond(ReadOnlySpan<double> ds, Aim? aim, bool forRows, Span<double> dx)
    {
        MatrixView left = Square(_scratch.First), product = Square(_scratch.Second);
        bool corrects = aim is { Corrects: true };
        if (corrects)
        {
            Square(_secondOrder).CopyTo(left);
        }
        else
        {
            left.Clear();
        }

        if (!AddProduct(Square(_x), ds, left) && !corrects)
        {
            dx.Clear();
        }
        else if (forRows && _rows.Places.Length < _order * (_order / 32))
        {
            SampleProduct(left, product, dx);
        }
        else
        {
            Blas.Multiply(left, Square(_inverse), product, alpha: -0.5);
            product.AddUpperToLower();
            PackedTriangle.Pack(product, dx);
        }

        if (aim is { Target: double target })
        {
            PackedTriangle.AddPacked(target, Square(_inverse), dx);
            PackedTriangle.AddPacked(-1, Square(_x), dx);
        }
    }

    public override void Remember(ReadOnlySpan<double> dx, ReadOnlySpan<double> ds)
    {
        PackedTriangle.Unpack(dx, Square(_scratch.First));
        Square(_scratch.First).MirrorLower();
        Square(_secondOrder).Clear();
        AddProduct(Square(_scratch.First), ds, Square(_secondOrder));
    }

    public override double LongestStep(bool primal, ReadOnlySpan<double> direction, double most)
    {
        PackedTriangle.Unpack(direction, Square(_scratch.First));
        return _scratch.Boundary.LongestStep(
            Square(primal ? _primalFactor : _dualFactor), Square(_scratch.First), most);
    }

    /// <summary>The pivots of X above the root of its share of the gap, which vanish more slowly than S's.</summary>
    public int Rank(double floor)
    {
        Square(_x).CopyLowerTo(Square(_scratch.First));
        return Cholesky.FactorPivoted(Square(_scratch.First), floor, _scratch.Pivots, _scratch.Second);
    }

    private MatrixView Square(AlignedArray storage) => storage.AsMatrix(_order, _order);

    /// <summary>sum += dense * the packed matrix. False if that is zero.</summary>
    [MethodImpl(Vectors.Hot)]
    private bool AddProduct(MatrixView dense, ReadOnlySpan<double> packed, MatrixView sum)
    {
        int count = 0;
        foreach (double value in packed)
        {
            count += value != 0 ? 1 : 0;
        }

        if (count > _order && count > packed.Length / 12)
        {
            MatrixView other = Square(_scratch.Second);
            PackedTriangle.Unpack(packed, other);
            other.MirrorLower();
            Blas.Multiply(dense, other, sum, beta: 1);
            return true;
        }

        for (int j = 0, place = 0; j < _order && count > 0; j++)
        {
            for (int i = j; i < _order; i++, place++)
            {
                if (packed[place] != 0)
                {
                    double value = packed[place] / PackedTriangle.Weight(i, j);
                    Vectors.AddScaled(value, dense.Column(i), sum.Column(j));
                    if (i != j)
                    {
                        Vectors.AddScaled(value, dense.Column(j), sum.Column(i));
                    }
                }
            }
        }

        return count > 0;
    }

    /// <summary>-sym(left S^-1) at the places that A reads.</summary>
    private void SampleProduct(MatrixView left, MatrixView transposed, Span<double> dx)
    {
        left.TransposeTo(transposed);
        dx.Clear();
        MatrixView inverse = Square(_inverse);
        foreach ((int i, int j) in _rows.Places)
        {
            double entry = Vectors.Dot(transposed.Column(i), inverse.Column(j));
            entry = i == j
                ? entry
                : (entry + Vectors.Dot(transposed.Column(j), inverse.Column(i))) / PackedTriangle.Sqrt2;
            dx[(int)PackedTriangle.Place(_order, i, j)] = -entry;
        }
    }
}
