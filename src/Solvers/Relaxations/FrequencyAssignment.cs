namespace NativeSdp;

/// <summary>
/// Gives each node one of k frequencies, with the least weight on edges whose ends share one and never the same at the
/// ends of an edge in T: (44) of Jiao, Huang and Chen.
/// </summary>
internal sealed class FrequencyAssignment : Relaxation
{
    /// <summary>The weight that marks an edge of T.</summary>
    public const double Forbidden = 1000;

    private readonly WeightedGraph _graph;
    private readonly int _frequencies;

    public FrequencyAssignment(WeightedGraph graph, int frequencies)
        : base(graph.Nodes, ObjectiveSense.Minimize)
    {
        (_graph, _frequencies) = (graph, frequencies);
        double apart = -1.0 / (frequencies - 1), share = 0.5 / frequencies;
        var objective = new List<Entry>();
        for (int node = 0; node < Order; node++)
        {
            FixEntry(node, node, 1);
        }

        foreach ((int i, int j, double weight) in graph.Edges)
        {
            if (weight == Forbidden)
            {
                FixEntry(i, j, apart);
            }
            else
            {
                Problem.SetEntryBounds(0, i, j, lower: apart);
                objective.AddRange(
                    new(0, i, share * weight), new(0, j, share * weight),
                    new(0, i, j, share * weight * (frequencies - 1)));
            }
        }

        Problem.SetObjective([.. objective]);
    }

    /// <summary>Each node's frequency, from 1.</summary>
    protected override Assignment Round(MatrixView factor)
    {
        Edge[] soft = Array.FindAll(_graph.Edges, edge => edge.Weight != Forbidden);
        double penalty = 1 + (2 * soft.Sum(edge => Math.Abs(edge.Weight)));
        Edge[] edges =
            Array.ConvertAll(_graph.Edges, edge => edge.Weight == Forbidden ? edge with { Weight = penalty } : edge);
        var search = new PartitionSearch(
            new WeightedGraph(Order, edges).Adjacency(), Math.Min(_frequencies, Math.Max(Order, 2)));
        int[] part = search.Run(factor, PartitionSearch.TypicalWeight(soft));
        double interference = _graph.Edges.Sum(
            edge => part[edge.From] != part[edge.To] ? 0 : edge.Weight == Forbidden ? double.NaN : edge.Weight);
        return new(Array.ConvertAll(part, own => own + 1), interference);
    }
}
