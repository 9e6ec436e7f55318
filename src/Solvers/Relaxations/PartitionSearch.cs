using System.Runtime.CompilerServices;

namespace NativeSdp;

/// <summary>
/// Splits the nodes of a graph into parts with little weight inside them; all four discrete problems take this form.
/// Starts come from the rounding of Frieze and Jerrum, which for two parts is that of Goemans and Williamson.
/// </summary>
internal sealed class PartitionSearch(SparseMatrix adjacency, int parts)
{
    private const int Roundings = 32, Annealings = 4, Sweeps = 200;
    private readonly int[] _partOf = new int[adjacency.Rows];

    // For each node and part, the weight of the node's edges into that part.
    private readonly double[] _pull = new double[(long)adjacency.Rows * parts];
    private SeededRandom _random = new(1);
    private int[] _best = [];
    private double _inside, _leastInside = double.PositiveInfinity;

    /// <summary>The best partition found from the rows of <paramref name="vectors"/>, a node's vector each.</summary>
    /// <param name="vectors">Nodes whose vectors are close tend to start in the same part.</param>
    /// <param name="temperature">The loss that annealing begins by accepting: about the weight of an edge.</param>
    public int[] Run(MatrixView vectors, double temperature)
    {
        var directions = new MatrixView(new double[vectors.Columns * parts], vectors.Columns, parts);
        var scores = new MatrixView(new double[_pull.Length], parts, vectors.Rows);
        for (int round = 0; round < Roundings; round++)
        {
            _random.FillGaussian(directions.Data);
            Blas.Multiply(directions, vectors, scores, transposeA: true, transposeB: true);
            for (int node = 0; node < _partOf.Length; node++)
            {
                _partOf[node] = IndexOfLeast(scores.Column(node));
            }

            Load();
            Descend();
        }

        for (int round = 0; round < Annealings; round++, temperature /= 2)
        {
            _best.CopyTo(_partOf, 0);
            Load();
            for (int sweep = 0; sweep < Sweeps; sweep++)
            {
                Sweep(temperature * (Sweeps - sweep) / Sweeps);
            }

            Descend();
        }

        return _best;
    }

    /// <summary>The median size of the weights.</summary>
    public static double TypicalWeight(IEnumerable<Edge> edges)
    {
        double[] sizes = [.. edges.Select(edge => Math.Abs(edge.Weight)).Where(size => size > 0)];
        Array.Sort(sizes);
        return sizes.Length == 0 ? 0 : sizes[sizes.Length / 2];
    }

    private static int IndexOfLeast(ReadOnlySpan<double> values)
    {
        int least = 0;
        for (int k = 1; k < values.Length; k++)
        {
            least = values[k] < values[least] ? k : least;
        }

        return least;
    }

    private void Load()
    {
        Array.Clear(_pull);
        for (int node = 0; node < _partOf.Length; node++)
        {
            Spread(node, 1);
        }

        _inside = 0;
        for (int node = 0; node < _partOf.Length; node++)
        {
            _inside += _pull[(node * parts) + _partOf[node]] / 2;
        }
    }

    private void Descend()
    {
        // The cap ends a cycle of moves that gain only rounding errors.
        for (int sweep = 0; sweep < 1000 && Sweep(0); sweep++)
        {
        }

        if (_inside < _leastInside || _best.Length == 0)
        {
            (_leastInside, _best) = (_inside, [.. _partOf]);
        }
    }

    /// <summary>
    /// Offers each node a move: to its best part when cold, else a Metropolis step. False if none moved.
    /// </summary>
    [MethodImpl(Vectors.Hot)]
    private bool Sweep(double temperature)
    {
        bool moved = false;
        for (int node = 0; node < _partOf.Length; node++)
        {
            ReadOnlySpan<double> pull = _pull.AsSpan(node * parts, parts);
            int part = temperature == 0 ? IndexOfLeast(pull) : (_partOf[node] + 1 + _random.Next(parts - 1)) % parts;
            double loss = pull[part] - pull[_partOf[node]];
            if (loss < 0 || (loss < 12 * temperature && _random.Next() < Math.Exp(-loss / temperature)))
            {
                Spread(node, -1);
                (_partOf[node], _inside, moved) = (part, _inside + loss, true);
                Spread(node, 1);
            }
        }

        return moved;
    }

    [MethodImpl(Vectors.Hot)]
    private void Spread(int node, double sign)
    {
        ReadOnlySpan<int> neighbours = adjacency.IndicesOf(node);
        Span<double> weights = adjacency.ValuesOf(node);
        for (int k = 0, part = _partOf[node]; k < neighbours.Length; k++)
        {
            _pull[(neighbours[k] * parts) + part] += sign * weights[k];
        }
    }
}
