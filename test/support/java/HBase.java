import java.io.File;
import org.apache.hadoop.hbase.HBaseConfiguration;
import org.apache.hadoop.hbase.LocalHBaseCluster;
import org.apache.hadoop.hbase.TableName;
import org.apache.hadoop.hbase.client.ColumnFamilyDescriptorBuilder;
import org.apache.hadoop.hbase.client.ConnectionFactory;
import org.apache.hadoop.hbase.client.TableDescriptorBuilder;
import org.apache.hadoop.hbase.rest.RESTServer;
import org.apache.hadoop.hbase.util.Bytes;
import org.apache.hadoop.hbase.zookeeper.MiniZooKeeperCluster;

/**
 * Starts ZooKeeper, a master, a region server and the REST gateway, as hbase-site.xml describes them.
 * The gateway cannot split a table, so one is made here: the arguments are its name, its family and its split keys.
 */
public class HBase {
  public static void main(String[] args) throws Exception {
    var settings = HBaseConfiguration.create();
    var zooKeeper = new MiniZooKeeperCluster(settings);
    zooKeeper.addClientPort(settings.getInt("hbase.zookeeper.property.clientPort", 0));
    zooKeeper.startup(new File("zookeeper"));
    new LocalHBaseCluster(settings, 1).startup();

    var table = TableDescriptorBuilder.newBuilder(TableName.valueOf(args[0]))
        .setColumnFamily(ColumnFamilyDescriptorBuilder.of(args[1]));
    try (var connection = ConnectionFactory.createConnection(settings)) {
      connection.getAdmin().createTable(table.build(), Bytes.toByteArrays(args[2].split(",")));
    }
    new RESTServer(settings).run();
  }
}
