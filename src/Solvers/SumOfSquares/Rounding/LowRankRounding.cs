using System.Numerics;

namespace NativeSdp;

/// <summary>
/// Recovers a rational Gram matrix of low rank from a numerical factor. Where the solution of that rank is isolated,
/// its entries are fractions with a common denominator, which continued fractions find once there are enough digits.
/// </summary>
internal sealed class LowRankRounding
{
    // Big-number products for one level of precision.
    private const double MostWork = 3e7;
    private readonly GramBasis _basis;
    private readonly Polynomial _target;
    private readonly GramFactor _rough;
    private readonly PreciseFactor _precise;
    private readonly SharedLimits _limits;
    private readonly Rational _content, _unit;

    // All rows, beginning with as many independent ones as the rank.
    private readonly int[] _rows;
    private BigInteger[][]? _lastTried;

    /// <summary>The factor has orthogonal columns, and belongs to 2^shift times the target.</summary>
    public LowRankRounding(GramBasis basis, Polynomial target, int shift, GramFactor factor, SharedLimits limits)
    {
        (_basis, _target, _rough, _limits) = (basis, target, factor, limits);
        (_precise, _content) = (new(basis, target, shift, factor), Rational.Content(target.Coefficients.Values));
        (_unit, _rows) = (Rational.PowerOf(2, -shift) / _content, PivotRows(factor));
    }

    public WeightedSquare[]? Find(bool raisesPrecision)
    {
        WeightedSquare[]? squares = TryAccuracies([44, 37, 30, 23, 16, 10]);
        double work = (double)_rough.Order * _rough.Order * _rough.Rank / 2;
        for (int bits = 100; squares is null && raisesPrecision && bits <= 3200 && work * bits / 20 <= MostWork;
            bits *= 2)
        {
            // The denominators come from the coefficients, so there is no use in far more digits than those have.
            if (bits > 200 + (16 * _unit.Bits) || !_precise.TryRefine(bits, _limits))
            {
                break;
            }

            squares = TryAccuracies([bits - 12, bits - 30]);
        }

        return squares;
    }

    /// <summary>Gram-Schmidt with pivoting on the rows.</summary>
    private static int[] PivotRows(GramFactor factor)
    {
        double[][] rests = [.. Enumerable.Range(0, factor.Order).Select(i => factor.Row(i).ToArray())];
        List<int> chosen = [];
        while (chosen.Count < factor.Rank)
        {
            int pivot = Enumerable.Range(0, factor.Order).Except(chosen).MaxBy(i => Vectors.Norm(rests[i]));
            double[] axis = [.. rests[pivot]];
            chosen.Add(pivot);
            Array.ForEach(rests, rest =>
                Vectors.AddScaled(-Vectors.Dot(rest, axis) / (Vectors.Dot(axis, axis) + double.Epsilon), axis, rest));
        }

        return [.. chosen.Union(Enumerable.Range(0, factor.Order))];
    }

    private WeightedSquare[]? TryAccuracies(int[] accuracies)
    {
        BigInteger[][] entries = [.. _rows[.._rough.Rank]
            .Select(column => Array.ConvertAll(_rows, row => _precise.Entry(row, column) * _unit.Numerator))];
        BigInteger scale = _unit.Denominator << (2 * _precise.Bits);
        foreach (int accuracy in accuracies)
        {
            if (CommonDenominator(entries, scale, _unit.Numerator << ((2 * _precise.Bits) - accuracy))
                is not { } denominator)
            {
                continue;
            }

            BigInteger[][] whole = Array.ConvertAll(
                entries, column => Array.ConvertAll(column, entry => Nearest(entry * denominator, scale)));
            if (_lastTried?.Zip(whole, (first, second) => first.SequenceEqual(second)).All(same => same) != true)
            {
                _lastTried = Array.ConvertAll(whole, column => column.ToArray());
                if ((ByLattice(denominator) ?? Check(whole, 0, denominator)) is { } squares)
                {
                    return squares;
                }
            }
        }

        return null;
    }

    private static BigInteger Nearest(BigInteger top, BigInteger bottom) =>
        ((2 * top) + (top.Sign * bottom)) / (2 * bottom);

    /// <summary>Makes all entries / scale whole to within error / scale. Null once that would hold by chance.</summary>
    private static BigInteger? CommonDenominator(BigInteger[][] entries, BigInteger scale, BigInteger error)
    {
        BigInteger denominator = 1;
        foreach (BigInteger entry in entries.SelectMany(column => column))
        {
            BigInteger miss = (entry * denominator) - (Nearest(entry * denominator, scale) * scale);
            if (BigInteger.Abs(miss) > error * denominator)
            {
                denominator *= new Rational(miss, scale).Simplify(new(error * denominator, scale)).Denominator;
            }

            if (16 * error * denominator > scale)
            {
                return null;
            }
        }

        return denominator;
    }

    /// <summary>
    /// The rows of the factor generate a lattice. With a short basis of it, of Gram matrix H, and the inner products P
    /// of the rows with that basis, W = P H^-1 P' has small numbers where elimination on W would give large minors.
    /// </summary>
    private WeightedSquare[]? ByLattice(BigInteger denominator)
    {
        int rank = _rough.Rank;
        double scale = (double)(_unit * denominator);
        if (rank < 2 || _rough.Order < 2 * rank || !(scale * _rough[_rows[0], _rows[0]] < 1e11))
        {
            return null;
        }

        int[] generators = _rows[..Math.Min(_rows.Length, rank + 16)];
        var lattice = new LatticeReduction(Array.ConvertAll(
            generators, i => Array.ConvertAll(generators, j => (long)Math.Round(scale * _rough[i, j]))));
        MatrixView pivots = new AlignedArray(rank * rank).AsMatrix(rank, rank),
            vector = new AlignedArray(rank).AsMatrix(rank, 1);
        for (int j = 0; j < rank; j++)
        {
            _rough.Row(_rows[j]).CopyTo(pivots.Column(j));
        }

        MatrixView triangle = new AlignedArray(rank * rank).AsMatrix(rank, rank);
        new Qr(rank).Factor(pivots, triangle);
        triangle.MirrorUpper();
        if (!lattice.TryReduce(_limits) || lattice.Count != rank)
        {
            return null;
        }

        var columns = new BigInteger[rank][];
        for (int k = 0; k < rank; k++)
        {
            for (int j = 0; j < rank; j++)
            {
                vector[j, 0] = lattice.Product(k, j);
            }

            double[] direction = new double[rank];
            Blas.SolveTriangular(triangle, vector);
            Blas.Multiply(pivots, vector.Data, direction);
            if (!(Vectors.Norm(direction) < 1e100))
            {
                return null;
            }

            columns[k] = [.. Enumerable.Range(0, rank).Select(j => (BigInteger)lattice.Gram(j, k)),
                .. _rows.Select(row => new BigInteger(Math.Round(Vectors.Dot(_rough.Row(row), direction))))];
        }

        return Check(columns, rank, denominator);
    }

    /// <summary>
    /// The squares that the columns give, if they add up to the target. The first rows may belong to no monomial.
    /// </summary>
    private WeightedSquare[]? Check(BigInteger[][] columns, int skipped, BigInteger denominator)
    {
        WeightedSquare[]? squares = ExactLdl.Factor(columns, _limits)?.Select(term => WeightedSquare.Reduced(
            term.Weight * _content / denominator,
            new(_basis.Variables, _rows.Select((row, i) =>
                KeyValuePair.Create(_basis.Monomials[row], (Rational)term.Column[skipped + i]))))).ToArray();
        return squares is not null && WeightedSquare.AddUpTo(squares, _target) ? squares : null;
    }
}
