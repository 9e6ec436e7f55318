using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// X and S without their n² entries. Each block of X is R R' for its own rows of one factor R, or the diagonal of that,
/// and S is sparse.
/// </summary>
internal sealed class FactoredPoint(BlockLayout layout)
{
    private double[] _factor = [], _slack = [];

    public BlockLayout Layout => layout;

    /// <summary>The columns of R.</summary>
    public int Rank { get; private set; }

    /// <summary>Where S may be nonzero, ascending. Never changed, so that points may share it.</summary>
    public int[] Places { get; private set; } = [];

    /// <summary>S at those places, packed.</summary>
    public Span<double> Slack => _slack.AsSpan(0, Places.Length);

    /// <summary>R, row by row.</summary>
    public Span<double> Factor => _factor.AsSpan(0, layout.Nodes * Rank);

    public Span<double> Row(int node) => _factor.AsSpan(node * Rank, Rank);

    /// <summary>Sets the shape, and allocates only to pass the largest so far. The numbers are lost.</summary>
    public void Reshape(int rank, int[] places)
    {
        long length = (long)layout.Nodes * rank;
        if (length > _factor.Length)
        {
            MemoryBudget.RequireArrays(sizeof(double) * length, length, "The factor");
            _factor = new double[length];
        }

        (Rank, Places, _slack) = (rank, places, places.Length > _slack.Length ? new double[places.Length] : _slack);
    }

    public void CopyFrom(FactoredPoint source)
    {
        Reshape(source.Rank, source.Places);
        source.Factor.CopyTo(Factor);
        source.Slack.CopyTo(Slack);
    }

    /// <summary>The packed entry of X between two nodes of one block.</summary>
    public double X(int first, int second) =>
        PackedTriangle.Weight(first, second) * Vectors.Dot(Row(first), Row(second));

    public double S(int place) => Places.AsSpan().BinarySearch(place) is >= 0 and int found ? _slack[found] : 0;

    /// <summary>Writes the packed entries of X between pairs of nodes.</summary>
    [MethodImpl(Vectors.Hot)]
    public void Sample(int[] firsts, int[] seconds, Span<double> x)
    {
        for (int k = 0; k < x.Length; k++)
        {
            x[k] = X(firsts[k], seconds[k]);
        }
    }

    /// <summary>
    /// The ranks of the matrix blocks, added up, without singular values of X below a millionth of the largest diagonal
    /// entry; null when there is no such block. It overwrites the other point.
    /// </summary>
    public int? CountRank(FactoredPoint work)
    {
        work.Reshape(Rank, Places);
        Factor.CopyTo(work.Factor);
        (int? rank, double floor) = (null, 1e-6 * Math.Pow(Vectors.MaxMagnitude(Factor), 2));
        for (int block = 0; block < layout.Blocks.Length; block++)
        {
            if (layout.Blocks[block].Kind == ConeKind.Psd)
            {
                rank = (rank ?? 0) + work.Deflate(layout.FirstNode(block), layout.FirstNode(block + 1), floor);
            }
        }

        return rank;
    }

    /// <summary>Writes X and S in full.</summary>
    public void Expand(ConicPoint point)
    {
        for (int block = 0; block < layout.Blocks.Length; block++)
        {
            (Cone cone, int first) = (layout.Blocks[block], layout.FirstNode(block));
            Span<double> packed = point.X[layout.RangeOf(block)];
            packed.Clear();
            for (int j = 0; j < cone.Size && Rank > 0; j++)
            {
                int length = cone.Kind == ConeKind.Psd ? cone.Size - j : 1;
                var below = new MatrixView(Factor.Slice((first + j) * Rank, length * Rank), Rank, length);
                Blas.Multiply(below, Row(first + j), packed[..length], transpose: true, alpha: PackedTriangle.Sqrt2);
                packed[0] = X(first + j, first + j);
                packed = packed[length..];
            }
        }

        point.S.Span.Clear();
        for (int k = 0; k < Places.Length; k++)
        {
            point.S[Places[k]] = _slack[k];
        }

        point.Penalty = 0;
    }

    /// <summary>
    /// Takes R from a full X by pivoted Cholesky, with at most so many columns. S becomes zero. Returns the rank.
    /// </summary>
    /// <param name="x">Packed, and in its cones.</param>
    /// <param name="mostRank">The room for columns.</param>
    /// <param name="floor">Pivots below this share of a block's first one count as zero.</param>
    /// <param name="work">A number for each node.</param>
    public int Factorize(ReadOnlySpan<double> x, int mostRank, double floor, Span<double> work)
    {
        Reshape(mostRank, []);
        Factor.Clear();
        int rank = 0;
        for (int block = 0; block < layout.Blocks.Length; block++)
        {
            rank = Math.Max(rank, FactorBlock(x, block, floor, work[..layout.Blocks[block].Size]));
        }

        for (int node = 0; node < layout.Nodes; node++)
        {
            Row(node)[..rank].CopyTo(_factor.AsSpan(node * rank));
        }

        return Rank = rank;
    }

    /// <summary>
    /// Takes the longest of some rows out of all of them, until none passes the floor. Returns how often.
    /// </summary>
    private int Deflate(int first, int end, double floor)
    {
        for (int rank = 0; ; rank++)
        {
            (int pivot, double longest) = (-1, floor);
            for (int node = first; node < end; node++)
            {
                (pivot, longest) =
                    X(node, node) is double square && square > longest ? (node, square) : (pivot, longest);
            }

            if (pivot < 0)
            {
                return rank;
            }

            for (int node = first; node < end; node++)
            {
                double share = node == pivot ? 0 : -Vectors.Dot(Row(node), Row(pivot)) / longest;
                Vectors.AddScaled(share, Row(pivot), Row(node));
            }

            Row(pivot).Clear();
        }
    }

    private int FactorBlock(ReadOnlySpan<double> x, int block, double floor, Span<double> left)
    {
        (int first, bool isMatrix) = (layout.FirstNode(block), layout.Blocks[block].Kind == ConeKind.Psd);
        for (int i = 0; i < left.Length; i++)
        {
            left[i] = x[layout.Place(block, i, i)];
            Row(first + i)[0] = isMatrix ? 0 : Math.Sqrt(Math.Max(left[i], 0));
        }

        double least = floor * Vectors.MaxMagnitude(left);
        for (int column = 0; isMatrix; column++)
        {
            int pivot = 0;
            for (int i = 1; i < left.Length; i++)
            {
                pivot = left[i] > left[pivot] ? i : pivot;
            }

            if (column == Rank || !(left[pivot] > least))
            {
                return column;
            }

            double root = Math.Sqrt(left[pivot]);
            for (int i = 0; i < left.Length; i++)
            {
                Span<double> row = Row(first + i);
                double entry = x[layout.Place(block, i, pivot)] / PackedTriangle.Weight(i, pivot);
                row[column] =
                    left[i] > 0 ? (entry - Vectors.Dot(row[..column], Row(first + pivot)[..column])) / root : 0;
                left[i] = i == pivot ? 0 : left[i] - (row[column] * row[column]);
            }
        }

        return 1;
    }
}
