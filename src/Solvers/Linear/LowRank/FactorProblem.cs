namespace NativeSdp;

/// <summary>
/// The form that the low-rank method solves. The caller's R is D R for a diagonal D that makes each sphere a unit one,
/// the general rows and null vectors have norm 1, and the objective is CostScale times C.
/// </summary>
internal sealed class FactorProblem
{
    private readonly SparseData _data;
    private readonly RowKinds _kinds;
    private readonly double[] _rowFactors, _nullFactors;
    private readonly AlignedArray _nullVectors;

    public FactorProblem(SparseData data, RowKinds kinds)
    {
        (_data, _kinds, Graph) = (data, kinds, new(data, kinds));
        (A, B, C) = (Graph.GeneralRows.Copy(), new double[kinds.General.Count], new double[Graph.Firsts.Length]);
        (Scales, _rowFactors, _nullFactors) =
            (new double[Graph.Vertices], new double[B.Length], new double[kinds.Nulls.Count]);
        _nullVectors = new((long)Graph.Vertices * kinds.Nulls.Count);
    }

    public NodeGraph Graph { get; }

    /// <summary>The general rows, over the products of pairs.</summary>
    public SparseMatrix A { get; }

    public double[] B { get; }

    /// <summary>The coefficient of each pair's product.</summary>
    public double[] C { get; }

    /// <summary>D.</summary>
    public double[] Scales { get; }

    public double CostScale { get; private set; }

    public MatrixView NullVectors => _nullVectors.AsMatrix(Graph.Vertices, _nullFactors.Length);

    /// <summary>Takes over the data's present b and C.</summary>
    public void Refresh()
    {
        ScaleVertices();
        ScaleGeneralRows();
        ScaleNullRows();
        Array.Clear(C);
        for (int k = 0; k < _data.Objective.Length; k++)
        {
            int pair = Graph.ObjectivePairs[k];
            C[pair] = _data.Objective[k] * Graph.Weight(pair) * PairScale(pair);
        }

        CostScale = Vectors.Norm(C) is > 1e-300 and double norm ? norm / Math.Sqrt(Graph.GroupStarts.Length - 1) : 1;
        Vectors.Scale(1 / CostScale, C);
    }

    /// <summary>Writes the caller's y as a minimiser, with the spheres' multipliers lowered by a shift.</summary>
    public void Unscale(
        ReadOnlySpan<double> spheres, double shift, ReadOnlySpan<double> general, double nullWeight, Span<double> y)
    {
        y.Clear();
        for (int k = 0; k < _kinds.Spheres.Count; k++)
        {
            y[_kinds.Spheres[k]] = CostScale * (spheres[k] - shift) / _data.B[_kinds.Spheres[k]];
        }

        for (int k = 0; k < B.Length; k++)
        {
            y[_kinds.General[k]] = CostScale * _rowFactors[k] * general[k];
        }

        for (int k = 0; k < _nullFactors.Length; k++)
        {
            y[_kinds.Nulls[k]] = -CostScale * _nullFactors[k] * nullWeight;
        }
    }

    /// <summary>The multipliers of the general rows, from the caller's y as a minimiser.</summary>
    public void Scale(ReadOnlySpan<double> y, Span<double> general)
    {
        for (int k = 0; k < B.Length; k++)
        {
            general[k] = y[_kinds.General[k]] / (CostScale * _rowFactors[k]);
        }
    }

    private double PairScale(int pair) => Scales[Graph.Firsts[pair]] * Scales[Graph.Seconds[pair]];

    private void ScaleVertices()
    {
        // A loose vertex starts at length 1, so X should then be about as large as the rows ask for.
        double squares = 0;
        for (int k = 0; k < B.Length + Graph.Spheres; k++)
        {
            int row = k < B.Length ? _kinds.General[k] : _kinds.Spheres[k - B.Length];
            squares += Math.Pow(_data.B[row] / Vectors.Norm(_data.A.ValuesOf(row)), 2);
        }

        Array.Fill(Scales, squares is > 1e-200 and < 1e200 ? Math.Pow(squares / Graph.Vertices, 0.25) : 1);
        for (int sphere = 0; sphere < Graph.Spheres; sphere++)
        {
            (int row, int first) = (_kinds.Spheres[sphere], Graph.GroupStarts[sphere]);
            Span<double> values = _data.A.ValuesOf(row);
            for (int k = 0; first + k < Graph.GroupStarts[sphere + 1]; k++)
            {
                Scales[first + k] = Math.Sqrt(_data.B[row] / (k < values.Length ? values[k] : _data.SlackSign(row)));
            }
        }
    }

    private void ScaleGeneralRows()
    {
        for (int row = 0; row < B.Length; row++)
        {
            ReadOnlySpan<int> pairs = A.IndicesOf(row);
            Span<double> values = A.ValuesOf(row), unscaled = Graph.GeneralRows.ValuesOf(row);
            int slack = Graph.SlackOf[_kinds.General[row]];
            for (int k = 0; k < pairs.Length; k++)
            {
                values[k] = pairs[k] == slack ? 0 : unscaled[k] * PairScale(pairs[k]);
            }

            // A slack's coefficient is as large as the rest of its row.
            if (slack >= 0)
            {
                int k = pairs.IndexOf(slack);
                Scales[slack] = Math.Sqrt(Vectors.Norm(values));
                values[k] = unscaled[k] * PairScale(slack);
            }

            Vectors.Scale(_rowFactors[row] = 1 / Vectors.Norm(values), values);
            B[row] = _rowFactors[row] * _data.B[_kinds.General[row]];
        }
    }

    private void ScaleNullRows()
    {
        for (int index = 0; index < _nullFactors.Length; index++)
        {
            int row = _kinds.Nulls[index];
            Span<double> vector = NullVectors.Column(index), values = _data.A.ValuesOf(row);
            for (int k = 0; k < _kinds.NullLength(row); k++)
            {
                int vertex = Graph.VertexOf[_data.Layout.NodesAt(_data.A.IndicesOf(row)[k]).High];
                vector[vertex] = Scales[vertex] * values[k] / (PackedTriangle.Weight(0, k) * values[0]);
            }

            double norm = Vectors.Norm(vector);
            Vectors.Scale(1 / norm, vector);
            _nullFactors[index] = 1 / (values[0] * norm * norm);
        }
    }
}
